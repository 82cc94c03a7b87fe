import gzip

import networkx as nx
import numpy as np
import pytest

import solver
from tests.solver.readers.files import (
    ARCS,
    EDGE_ROWS,
    MATRIX,
    NAMED,
    UNNAMED,
    arcs,
    opened,
    workbook,
    written,
    zipped,
)

TEXTS = {name: text for name, text in NAMED.items() if isinstance(text, str)}
PATH = "from,to\nA,B\nB,C\n"


@pytest.mark.parametrize("name", NAMED)
def test_every_format_gives_the_same_network(name):
    scenario = opened(NAMED[name], name)
    assert arcs(scenario) == ARCS
    assert scenario.labels == ("A", "B", "C")
    assert "3 nodes, 3 arcs" in scenario.notes[0]


@pytest.mark.parametrize("name", UNNAMED)
def test_every_matrix_format_gives_the_same_a(name):
    np.testing.assert_array_equal(opened(UNNAMED[name], name).instance.matrix.toarray(), MATRIX)


@pytest.mark.parametrize(
    "write",
    [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek],
    ids=lambda w: w.__name__,
)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_what_networkx_writes_is_read_as_networkx_holds_it(write, kind):
    graph = kind(nx.relabel_nodes(nx.gnm_random_graph(12, 25, 1, directed=True), "nö {}".format))
    nx.set_edge_attributes(graph, {e: 1 + i / 8 for i, e in enumerate(graph.edges)}, "weight")
    scenario = opened(written(lambda stream: write(graph, stream)), "no suffix")
    assert arcs(scenario) == {(u, v): w for u, v, w in graph.to_directed().edges(data="weight")}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: written(zipped, "graph", text),
    ],
    ids=["mark", "utf-16", "utf-16 unmarked", "carriage returns", "empty lines", "gzip", "zip"],
)
def test_a_file_saved_another_way_reads_the_same(name, save):
    assert arcs(opened(save(TEXTS[name]), name)) == ARCS


@pytest.mark.parametrize(
    "text",
    [
        "Source;Target;Weight\nA;B;2,0\nB;C;0,5\nC;A;1\n",
        'sep=,\n" SOURCE " , target ,Weight \nA , B ,2\nB,C,"0,5"\nC,A,1',
        "Pipes of the old town,,\n,,\nSource,Target,Weight\nA,B,2\n,,\nB,C,0.5\nC,A,1\n",
        ",Source,Target,Weight\n0,A,B,2\n1,B,C,0.5\n2,C,A,1\n",
        "NODE,a,b,c,Remarks\nA,0,0,1,checked\nB,2,0,0\nC,0,0.5,0,see map\n",
        "C,B,A,node\n1,0,0,A\n0,0,2,B\n0,0.5,0,C\n",
        "Flows\n;A;B;C\nA;0;0;1\nB;2;0;0\nC;0;0,5;0\n",
    ],
)
def test_tables_as_spreadsheets_save_them(text):
    assert arcs(opened(text)) == ARCS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1252", ("Zürich", "Genève")), ("cp1251", ("Москва", "Новосибирск"))],
)
def test_a_legacy_code_page_is_read_and_stated(encoding, names):
    scenario = opened(f"Source,Target\n{','.join(names)}\n".encode(encoding))
    assert scenario.labels == names
    assert any(encoding in note for note in scenario.notes)


def test_ids_stay_as_typed():
    assert opened("source,target\n007,7\n1.0,1\nNA,nan\n").labels == (
        *("007", "7", "1.0", "1", "NA", "nan"),
    )


def test_an_accent_written_two_ways_is_one_name():
    assert opened("from,to\nGen\u00e8ve,Bern\nBern,Gene\u0300ve\n").labels == ("Genève", "Bern")


def test_an_empty_corner_in_a_square_of_numbers_is_a_zero():
    scenario = opened(",2,0.2\n0.3,0,1.5\n4,0.6,0\n")
    assert scenario.weights.toarray().tolist() == [[0, 2, 0.2], [0.3, 0, 1.5], [4, 0.6, 0]]


def test_repeats_and_zeros_are_reported():
    notes = " ".join(opened("source,target,weight\na,b,1\na,b,2\nb,c,0\nb,a,1\n").notes)
    assert "Merged 1 repeated edge" in notes
    assert "Dropped 1 edge of weight 0" in notes
    assert "Weights come from 'weight'" in notes


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type\nA,B,Undirected\nB,C,Undirected\n",
        "# Undirected graph\nA B\nB C\n",
        "% sym unweighted\nA B\nB C\n",
        "graph { A -- B -- C }",
    ],
)
def test_a_stated_direction_is_followed(text):
    assert set(arcs(opened(text, "g"))) == {("A", "B"), ("B", "A"), ("B", "C"), ("C", "B")}


def test_gml_tells_repeated_labels_apart_and_needs_none():
    text = 'graph [ node [ id 1 label "東" ] node [ id 2 label "東" ] node [ id 3 ] ]'
    assert opened(text, "g.gml").labels == ("東 (1)", "東 (2)", "3")


@pytest.mark.parametrize(
    ("text", "keywords", "matrix"),
    [
        (PATH, {}, [[0, 0, 0], [1, 0, 0], [0, 1, 0]]),
        (PATH, {"directed": False}, [[0, 1, 0], [1, 0, 1], [0, 1, 0]]),
        ("0,1\n2,3\n", {}, [[0, 1], [2, 3]]),
        ("0,1\n2,3\n", {"orientation": "adjacency"}, [[0, 2], [1, 3]]),
        ("0,1\n1,0\n", {"table": "edges", "weight": False}, [[0, 1], [1, 0]]),
        ("p,q\nq,p\n", {"header": True}, [[0, 0], [1, 0]]),
        ("from,to,km,flow\nA,B,3,4\n", {"weight": "flow"}, [[0, 0], [4, 0]]),
        ('from,to,weight\nA,B,"1,250"\n', {"decimal": ","}, [[0, 0], [1.25, 0]]),
        ('from,to,weight\nA,B,"1,250"\n', {"decimal": "."}, [[0, 0], [1250, 0]]),
    ],
)
def test_a_keyword_of_load_settles_what_the_file_leaves_open(text, keywords, matrix, tmp_path):
    (path := tmp_path / "graph.csv").write_text(text)
    inst = solver.load(path, dynamics="given", **keywords)
    np.testing.assert_array_equal(inst.matrix.toarray(), matrix)


def test_a_bare_graph_gets_consensus_and_says_so():
    scenario = opened(PATH)
    np.testing.assert_allclose(scenario.instance.matrix.sum(axis=1), 1)
    assert any("consensus" in note for note in scenario.notes)
    assert any("does not give a direction" in note for note in scenario.notes)


def test_costs_noise_and_positions_come_from_attributes_or_a_table():
    rows = [["Node", "Placement cost", "attack_cost", "Sensor noise", "x", "y"]]
    rows += [["A", 3, 4, 0.5, 0, 0], ["B", 0, 1, 0, 1, 0], ["C", 10**12, 2, 1, 0, 1]]
    graph = nx.DiGraph(list(ARCS))
    for name, *values in rows[1:]:
        graph.nodes[name].update(zip(rows[0][1:], map(str, values), strict=True))
    table = "\n".join(",".join(map(str, row)) for row in rows)
    for scenario in (
        opened(NAMED["edges.csv"], nodes=table),
        opened(NAMED["graph.gml"], "g.gml", nodes=table),
        opened(workbook(Nodes=rows, Edges=EDGE_ROWS), "g.xlsx"),
        opened("\n".join(nx.generate_graphml(graph)), "g.graphml"),
    ):
        assert scenario.placement_costs.tolist() == [3, 0, 10**12]
        assert scenario.attack_costs.tolist() == [4, 1, 2]
        assert scenario.sensor_noise.tolist() == [0.5, 0, 1]
        (ax, ay), (bx, by), (cx, cy) = scenario.positions
        assert ax == cx < bx and cy < ay == by


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "", "empty"),
        ("a.csv", "source,target\n", "no nodes"),
        ("a.csv", "source,target,weight\na,b,1\nb,c,heavy\n", "Line 3.*'heavy'"),
        ("a.csv", "source,target,weight\na,b,1\n\nb,c,nan\n", "Line 4.*finite"),
        ("a.csv", "source,target\na,b\nb,\n", "Line 3.*no target"),
        ("a.csv", "source,target,weight\na,b,1,5\n", "Line 2.*4 cells"),
        ("a.csv", 'source,target,weight\na,b,"1,234"\n', "Line 2.*decimals or thousands"),
        ("a.csv", 'source,target\n"a,b\nb,c\n', "Line 2.*quotation"),
        ("a.csv", "0.5,1,2,3\n4,5,6,7\n", "square; found 2 rows and 4 columns"),
        ("a.csv", "n/a,1,0,0\n3,0,1,0\n0,6,0,5\n0,0,8,1\n", "Line 1.*column 1.*'n/a'"),
        ("a.csv", ",A,B,C,D\nA,0,1,0,1\nB,2,0,0,0\nC,0,1,0,3\n", "square"),
        ("a.csv", "node,A,B,C\n", "no nodes"),
        ("a.csv", "Target,Weight\na,1\nb,2\n", "Line 1.*a source and a target"),
        ("a.csv", "from,to\nZürich,Genève\n".encode() + b"Bern,\xe9\n", "Line 3.*utf-8"),
        ("a.csv", "node,cost\na,1\n", "table of nodes"),
        ("a.graphml", "<graphml>\n<graph>\n</graphml>", "Line 3.*XML is broken"),
        ("a.gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "Line 3.*'2'"),
        ("a.gml", "graph [\nnode [ id 1 cost 1 attack_cost 2.5 ] ]", "Line 2.*whole number"),
        ("a.dot", "digraph {\na -- b }", "Line 2.*->"),
        ("a.net", "*Vertices 2\n*Arcs\n1 3\n", "Line 3.*from 1 to 2"),
        ("a.json", '{"nodes": [],\n"links": [}', "Line 2"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1,5\n", "Line 3"),
        ("a.npy", written(np.save, np.array([[{}]]), allow_pickle=True), "real numbers"),
        ("a.xlsx", NAMED["book.xlsx"][:900], "damaged"),
        ("a.zip", (ZIP := written(zipped, "a.csv", PATH))[:40] + ZIP[41:], "damaged"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "neither text nor"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_broken_file_gets_the_line_and_the_cause(name, content, message):
    with pytest.raises(solver.FormatError, match=message):
        opened(content, name)
