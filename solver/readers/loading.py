"""Any supported file to a scenario. The content decides the format; the name is only a hint."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from solver.model import checks
from solver.model.dynamics import Rule
from solver.model.errors import FormatError, SensorLabError
from solver.model.instance import Instance
from solver.model.phrases import counted
from solver.readers.assembly import assemble
from solver.readers.draft import Draft
from solver.readers.graphs import xml_stream
from solver.readers.graphs.dot import read_dot
from solver.readers.graphs.gexf import read_gexf
from solver.readers.graphs.gml import read_gml
from solver.readers.graphs.graphml import read_graphml
from solver.readers.graphs.json_graphs import parse_json, read_json_graph
from solver.readers.graphs.pajek import read_pajek
from solver.readers.nodes import is_node_table, node_records, with_node_table
from solver.readers.options import Log, Options, Orientation, TableKind
from solver.readers.systems.arrays import read_matrix_market, read_npy
from solver.readers.systems.matlab import read_matlab
from solver.readers.tables.cells import Table, split_text, split_workbook
from solver.readers.tables.edge_table import named_header
from solver.readers.tables.matrix_table import read_table
from solver.readers.text import MAX_BYTES, decoded, unpacked
from solver.scenario import document
from solver.scenario.scenario import Scenario

_COMMENTS = re.compile(r"(?:\s+|[#%][^\n]*|//[^\n]*|/\*.*?\*/)*+", re.S)
_OPENINGS: list[tuple[str, Callable[[str, Log], Draft]]] = [
    (r"\*(vertices|network)\b", read_pajek),
    (r'(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{\[,;]*)\s*(//[^\n]*\s*)*\{', read_dot),
    (r'(\w+\s+("[^"]*"|[\w.]+)\s+){0,9}graph\s*\[', read_gml),
]
_BY_SUFFIX = {".gml": read_gml, ".dot": read_dot, ".gv": read_dot}


def load(
    path: str | os.PathLike[str],
    *,
    nodes: str | os.PathLike[str] | None = None,
    dynamics: Rule | None = None,
    directed: bool | None = None,
    orientation: Orientation | None = None,
    table: TableKind | None = None,
    header: bool | None = None,
    weight: str | Literal[False] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read a graph, matrix or scenario file. The result's `notes` say what was understood.

    `nodes` is a second file: a table of the nodes' costs, noise and positions. `dynamics` is the
    rule that makes A: "given", "consensus", "random", "scaled" or "continuous". The other
    keywords settle what a file leaves open:

    directed     edges are one-way (True) or two-way (False)
    orientation  a matrix is A ("system") or has rows pointing at columns ("adjacency")
    table        a table is a list of "edges" or a "matrix"
    header       whether an edge list's first row names its columns
    weight       the column or attribute that holds the weights; False for none
    decimal      the decimal mark, "." or ","
    encoding     the text's encoding, such as "cp1250"
    sheet        a workbook's sheet, or a .mat file's variable
    """
    options = Options(directed, orientation, table, header, weight, decimal, encoding, sheet)
    return open_file(path, nodes, dynamics, options).instance


def open_file(
    path: str | os.PathLike[str],
    nodes: str | os.PathLike[str] | None = None,
    dynamics: Rule | None = None,
    options: Options | None = None,
) -> Scenario:
    table = None if nodes is None else _content(nodes)
    log = Log(options or Options())
    return read(_content(path), Path(path).name, log, nodes=table, dynamics=dynamics)


def _content(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise SensorLabError(f"The path must be text or a Path; found {checks.shown(path)}.")
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FormatError(f"{os.fspath(path)!r} cannot be opened: {cause}.") from None


def read(
    data: bytes, name: str, log: Log, *, nodes: bytes | None = None, dynamics: Rule | None = None
) -> Scenario:
    """`log` gathers the notes and switches, also when reading fails."""
    found, node_table = _parsed(unpacked(data), Path(name).suffix.lower(), log)
    if nodes is not None:
        node_table = table_of(nodes, Log(Options(encoding=log.options.encoding)))
    if isinstance(found, Scenario):
        scenario, kind = found, "scenario file"
    else:
        # An edge list has no nodes of its own: the table may name them, and add lone ones.
        if node_table and found.matrix is None and not found.attributes:
            for node, cells, line in node_records(node_table):
                found.declare(node, cells, line)
            if all(node not in found.attributes for node in found.sources + found.targets):
                raise FormatError("The node table names none of the nodes that the edges join.")
            found.comma_likely |= node_table.comma_likely
            scenario, node_table = assemble(found, log, strict=True), None
        else:
            scenario = assemble(found, log)
        title = scenario.title or Path(name).stem.encode(errors="replace").decode()
        scenario, kind = scenario.replace(title=title), found.format
    if node_table:
        scenario = with_node_table(scenario, node_table, log)
    if dynamics is not None:
        scenario = scenario.replace(dynamics=replace(scenario.dynamics, rule=dynamics))
        log.notes = [note for note in log.notes if not note.startswith("Dynamics")]
    loops = int(np.count_nonzero(scenario.weights.diagonal()))
    sizes = f"{counted(scenario.size, 'node')}, {counted(scenario.weights.nnz - loops, 'arc')}"
    sizes += f" and {counted(loops, 'self-loop')}" if loops else ""
    log.notes.insert(0, f"Read as {kind}: {sizes}.")
    return scenario.replace(notes=tuple(log.notes))


def table_of(data: bytes, log: Log) -> Table:
    data = unpacked(data)
    if not data.startswith(b"PK\x03\x04"):
        return split_text(decoded(data, log))
    sheets = split_workbook(data) or [Table("")]
    return next(filter(is_node_table, sheets), sheets[0])


def _parsed(data: bytes, suffix: str, log: Log) -> tuple[Draft | Scenario, Table | None]:
    if data.startswith(b"PK\x03\x04"):
        return _workbook(split_workbook(data), log)
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data), None
    binary = b"\0" in data[:200]
    if binary and (data.startswith((b"MATLAB", b"\x89HDF")) or suffix == ".mat"):
        return read_matlab(data, log), None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError("This is an old or protected Office file. Save it as .xlsx or CSV.")
    return _parsed_text(decoded(data, log), suffix, log), None


def _parsed_text(text: str, suffix: str, log: Log) -> Draft | Scenario:
    head = text.lstrip()[:100_000]
    if not head:
        raise FormatError("The file is empty.")
    if re.match("%%?matrixmarket", head, re.I):
        return read_matrix_market(text, log)
    is_table = suffix in (".csv", ".tsv", ".txt", "")
    if head[0] == "<" and (tag := xml_stream.root_tag(head)) in ("graphml", "gexf"):
        return (read_graphml if tag == "graphml" else read_gexf)(text, log)
    if re.match(r"<(\?xml|!doctype|html)", head, re.I) or suffix in (".graphml", ".gexf", ".xml"):
        raise FormatError(
            "This is neither GraphML nor GEXF: it has no <graphml> or <gexf> element."
        )
    if re.match(r'\{\s*["}]|\[\s*[\[{]', head) or (head[0] in "[{" and not is_table):
        parsed = parse_json(text)
        if isinstance(parsed, dict) and (
            parsed.get("format") == document.FORMAT or {"version", "arcs"} <= parsed.keys()
        ):
            return document.read_document(parsed)
        return read_json_graph(parsed)
    if suffix in (".json", ".cyjs", ".npy", ".xlsx", ".mtx"):
        raise FormatError(f"Line 1: this is not how a {suffix} file begins.")
    start = _COMMENTS.sub("", head, count=1)[:5000]
    for opening, reader in _OPENINGS:
        if re.match(opening, start, re.I):
            return reader(text, log)
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix](text, log)
    table = split_text(text)
    if is_node_table(table):
        raise FormatError(
            "This is a table of nodes. Open the graph, then add it as the node table."
        )
    return read_table(table, log)


def _workbook(sheets: list[Table], log: Log) -> tuple[Draft, Table | None]:
    node_table = next(filter(is_node_table, sheets), None)
    others = {sheet.name: sheet for sheet in sheets if sheet is not node_table}
    if not others:
        raise FormatError("The workbook has no sheet of edges and no matrix.")
    name = log.options.sheet or max(others, key=lambda name: _promise(others[name]))
    log.offer("sheet", {each: f"Use the sheet {each}" for each in list(others)[:8]}, name)
    if name not in others:
        found = ", ".join(map(checks.shown, others))
        raise FormatError(f"The workbook has no sheet {checks.shown(name)}; it has {found}.")
    if len(sheets) > 1:
        log.note(f"The graph is on the sheet {checks.shown(name)}.")
    return read_table(replace(others[name], name="workbook"), log), node_table


def _promise(sheet: Table) -> tuple[bool, bool]:
    """A sheet with a source and a target comes first, and a cover sheet last."""
    return named_header(sheet) is not None, len(sheet.rows) > 1 and len(sheet.rows[-1]) > 1
