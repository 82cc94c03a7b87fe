"""One small network, A → B (2), B → C (0.5), C → A (1), as each format writes it."""

import io
import zipfile

import numpy as np
import openpyxl
import scipy.io

from solver.model.arcs import arcs_of
from solver.readers.loading import read
from solver.readers.options import Log, Options

ARCS = {("A", "B"): 2, ("B", "C"): 0.5, ("C", "A"): 1}
MATRIX = np.array([[0, 0, 1], [2, 0, 0], [0, 0.5, 0]])


def opened(content, name="graph.csv", nodes=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return read(data, name, Log(Options(**options)), nodes=nodes and nodes.encode())


def arcs(scenario):
    rows = zip(*arcs_of(scenario.weights), strict=True)
    return {(scenario.labels[u], scenario.labels[v]): weight for u, v, weight in rows}


def written(write, *values, **options):
    write(stream := io.BytesIO(), *values, **options)
    return stream.getvalue()


def zipped(stream, name, content):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


EDGE_ROWS = [["Source", "Target", "Weight"], *([*ends, weight] for ends, weight in ARCS.items())]

NAMED = {
    "edges.csv": "Source,Target,Weight\nA,B,2\nB,C,0.5\nC,A,1\n",
    "gephi.csv": "Target,Source,Type,Id,Weight\nB,A,Directed,0,2\nC,B,Directed,1,.5\n"
    "A,C,Directed,2,1\n",
    "bare.tsv": "A\tB\t2\nB\tC\t0.5\nC\tA\t1\nA\tC\t0\n",
    "snap.txt": "# Directed graph\n# FromNodeId\tToNodeId\tw\nA\tB\t2\nB\tC\t0.5\nC\tA\t1\n",
    "out.konect": "% asym posweighted\n% 3 3 3\nA B 2\nB C 0.5\nC A 1\n",
    "networkx.edgelist": "A B {'weight': 2}\nB C {'weight': 0.5}\nC A {}\nA C {'weight': 0}\n",
    "matrix.csv": ",A,B,C\nA,0,0,1\nB,2,0,0\nC,0,0.5,0\n",
    "shuffled.csv": "node,C,A,B\nA,1,,\nB,,2,\nC,,,0.5\n",
    "from-r.txt": '"A" "B" "C"\n"A" 0 0 1\n"B" 2 0 0\n"C" 0 0.5 0\n',
    "book.xlsx": workbook(Cover=[["My network"]], Edges=EDGE_ROWS),
    "igraph.graphml": """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="v_name" for="node" attr.name="name"/>
<key id="e_w" for="edge" attr.name="weight"><default>1</default></key>
<graph edgedefault="directed">
<edge source="n2" target="n0"/>
<node id="n0"><data key="v_name">A</data></node><node id="n1"><data key="v_name">B</data></node>
<node id="n2"><data key="v_name">C</data></node>
<edge source="n0" target="n1"><data key="e_w">2</data></edge>
<edge source="n1" target="n2"><data key="e_w">0.5</data></edge>
</graph></graphml>""",
    "yed.graphml": """<graphml xmlns:y="http://www.yworks.com/xml/graphml">
<key id="d" for="node" yfiles.type="nodegraphics"/><key id="w" for="edge" attr.name="Weight"/>
<graph edgedefault="directed">
<node id="a"><data key="d"><y:ShapeNode><y:NodeLabel>A</y:NodeLabel></y:ShapeNode></data></node>
<node id="B"/><node id="C"/><edge source="C" target="a"/>
<edge source="a" target="B"><data key="w">2</data></edge>
<edge source="B" target="C"><data key="w">0.5</data></edge>
</graph></graphml>""",
    "graph.gml": """Creator "me" graph [ directed 1
node [ id 0 label "A" ] node [ id 1 label "&#66;" ] node [ id 2 label "C" ]
edge [ source 0 target 1 value 1.5 ] edge [ source 0 target 1 value 0.5 ]
edge [ source 1 target 2 value 5e-1 ] edge [ source 2 target 0 value 1 ] ]""",
    "graph.gexf": """<gexf xmlns="http://gexf.net/1.3" version="1.3">
<graph defaultedgetype="directed">
<nodes><node id="0" label="A"/><node id="1" label="B"/><node id="2" label="C"/></nodes>
<edges><edge source="0" target="1" weight="2"/><edge source="1" target="2" weight="0.5"/>
<edge source="2" target="0"/></edges></graph></gexf>""",
    "graph.net": '*Vertices 3\n1 "A"\n2 "B"\n3 C\n*Arcs :1 "x"\n1 2 2\n2 3 0.5\n*Arcslist\n3 1\n',
    "graph.dot": """/* a comment */ digraph "G" { node [shape=box]; rankdir=LR
a [label="A"]; a:n -> B [weight=2]; subgraph s { edge [weight=.5]; B -> {"C"} }
a -> C [dir=back] }""",
    "node-link.json": """{"directed": true, "nodes": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
"edges": [{"source": "A", "target": "B", "weight": 2}, {"source": "C", "target": "A"},
{"source": "B", "target": "C", "weight": 0.5}]}""",
    "d3.json": """{"nodes": [{"name": "A"}, {"name": "B"}, {"name": "C"}], "links": [
{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 0.5},
{"source": 2, "target": 0, "value": 1}]}""",
    "graph.cyjs": """{"elements": {"nodes": [{"data": {"id": "7", "name": "A"}},
{"data": {"id": "B"}}, {"data": {"id": "C"}}], "edges": [{"data": {"source": "C", "target": "7"}},
{"data": {"source": "7", "target": "B", "weight": 2}},
{"data": {"source": "B", "target": "C", "weight": 0.5}}]}}""",
}

UNNAMED = {
    "plain.csv": "0,0,1\n2,0,0\n0,0.5,0\n",
    "savetxt.txt": written(np.savetxt, MATRIX),
    "rows.json": "[[0, 0, 1], [2, 0, 0], [0, 0.5, 0]]",
    "sparse.mtx": "%%MatrixMarket matrix coordinate real general\n%\n3 3 3\n1 3 1\n2 1 2\n3 2 .5\n",
    "dense.mtx": written(scipy.io.mmwrite, MATRIX),
    "array.npy": written(np.save, np.asfortranarray(MATRIX)),
    "five.mat": written(scipy.io.savemat, {"dt": 0.1, "A": MATRIX}, do_compression=True),
    "four.mat": written(scipy.io.savemat, {"M": MATRIX}, format="4"),
    "matrix.xlsx": workbook(A=MATRIX.tolist()),
}

MORE = {
    "arrows.txt": "A -> B: 2\nB -> C (0.5)\nA <- C\n",
    "graph.gdf": "nodedef>name,x DOUBLE\nA,1\n'B',2\nC,3\nedgedef>node1,node2,weight,directed\n"
    "A,B,2,true\nB,C,0.5,true\nC,A,1,true\n",
    "graph.lgl": "# A\nB 2\n# B\nC 0.5\n# C\nA\n",
    "graph.adjlist": "A 1\nB {'weight': 2}\nB 1\nC {'weight': 0.5}\nC 1\nA {}\n",
    "pipes.csv": "pipe,here,there,km\nP1,A,B,2\nP2,B,C,0.5\nP3,C,A,1\n",
    "totals.csv": "From/To,A,B,C,Sum\nA,0,2,0,2\nB,0,0,0.5,0.5\nC,1,0,0,1\nSum,1,2,0.5,3.5\n",
    "frame.json": '{"u": ["A", "B", "C"], "v": ["B", "C", "A"], "w": [2, 0.5, 1]}',
    "strict.dot": "strict digraph { subgraph s { B }; A -> B; B -> C [weight=0.5]; C -> A\n"
    "A -> subgraph s {} [weight=2] }",
}
