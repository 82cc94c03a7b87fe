"""Every format: its name, its reader and how to recognise it. The first that fits takes a file."""

# ruff: noqa: E501  (one format a line)
from solver.readers.recognition import Format
from solver.readers.systems.table import SYSTEMS

_XML = r"(?:<\?.*?\?>|<!--.*?-->|<!doctype[^>\[]*(?:\[.*?\])?\s*>|\s+)*+<(?:\w+:)?"
_DOT = r'(strict\s+)?(di)?graph\b\s*+("[^"]*"|[^\s{\[,;]*+)\s*+(//[^\n]*+\s*+|/\*.*?\*/\s*+)*+\{'
_GML = r'(\w+\s+("[^"]*"|[\w.]+)\s+){0,9}graph\s*\['
_AS_CSV = "Save it as .xlsx or CSV."

# fmt: off
FORMATS = (
    Format("link", "graphs.saved:read_link", holds=r"\A\S*[?&#]s=(\d+\.|long\b|none\b)[^\s,;]*\s*\Z"),
    *SYSTEMS,
    Format("Excel", "tables.workbook:read_workbook", member=r"\[Content_Types\]\.xml", suffixes=".xlsx"),
    Format("GraphML", "graphs.graphml:read_graphml", opening=_XML + r"graphml\b"),
    Format("GEXF", "graphs.gexf:read_gexf", opening=_XML + r"gexf\b"),
    Format("JSON", "graphs.json_graphs:read_json", holds=r'\A(\{\s*["}]|\[\s*[\[{])', suffixes=".json .cyjs"),
    Format("Pajek", "graphs.pajek:read_pajek", opening=r"\*(vertices|network)\b"),
    Format("DOT", "graphs.dot:read_dot", opening=_DOT, suffixes=".dot .gv"),
    Format("GML", "graphs.gml:read_gml", opening=_GML, suffixes=".gml"),
    Format("XML or HTML that is neither GraphML nor GEXF", opening=r"<(\?xml|!doctype|html)", suffixes=".graphml .gexf .xml"),
    Format("an old or protected Office file", magic=rb"\xd0\xcf\x11\xe0", advice=_AS_CSV),
    Format("table", "tables.delimited:read_delimited"),
)
# fmt: on
