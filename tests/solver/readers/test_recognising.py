"""Files as people type them and programs write them: read rightly, or refused with the cause."""

import gzip
import io
import json
import pickle
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solver
from solver.readers.loading import read
from solver.readers.options import Log
from solver.scenario.links import address_of
from tests.solver.readers.files import ARCS, MATRIX, MORE, NAMED, arcs, opened, written

CHAIN = {("a", "b"), ("b", "c"), ("c", "d")}
FRAME = pd.DataFrame(
    [[*ends, w] for ends, w in ARCS.items()], columns=["source", "target", "weight"]
)


def pairs(scenario):
    return {frozenset(pair) for pair in arcs(scenario)}


def notes(scenario):
    return " ".join(scenario.notes)


@pytest.mark.parametrize(
    "header",
    [
        *("from_bus,to_bus", "fbus,tbus", "F_BUS,T_BUS", "bus0,bus1", "Node1,Node2", "u,v", "i,j"),
        *("Upstream,Downstream", "US Node ID,DS Node ID", "FNODE_,TNODE_", "pipe.from,pipe.to"),
        *("node_a,node_b", "Inlet Node,Outlet Node", "start_junction,end_junction", "Von,Nach"),
        *("src_ip,dst_ip", "protein1,protein2", "line_bus0,line_bus1", "BusFrom,BusTo", "n1,n2"),
        *("Origin Airport,Destination Airport", "Node 1,Node 2", "起点,终点", "hv_bus,lv_bus"),
    ],
)
def test_ends_are_found_by_their_names_among_other_columns(header):
    # No two edges meet, so the values give nothing away.
    first, second = header.split(",")
    text = f"no,{second},kind,{first},x,r\n1,12,a,11,0.5,0.1\n2,14,a,13,0.2,0.3\n"
    assert set(arcs(opened(text, directed=True))) == {("11", "12"), ("13", "14")}
    assert pairs(opened(f"{header}\nB1,B2\nB3,B4\n")) == {
        frozenset(["B1", "B2"]),
        frozenset(["B3", "B4"]),
    }


@pytest.mark.parametrize(
    "text",
    [
        "pipe,here,there,km\nP1,a,b,1.5\nP2,b,c,2\nP3,c,d,1\n",
        "P1,a,b\nP2,b,c\nP3,c,d\n".replace("P", "P "),
        "```csv\nfrom,to\na,b\nb,c\nc,d\n```\n",
        "pipe,here,there,km\nP1,a,b,n/a\nP2,b,c,2\nP3,c,d,1\n",
        "0,a,b\n1,b,c\n2,c,d\n",
        ",0,1\n0,a,b\n1,b,c\n2,c,d\n",
        "0,1\na,b\nb,c\nc,d\n",
        "a pp b\nb pp c\nc pd d\n",
        "a,b,road\nb,c,road\nc,d,rail\n",
        "1.5,a,b\n2.5,b,c\n0.5,c,d\n",
        "start_date,end_date,from,to\n2020,2021,a,b\n2021,2022,b,c\n2020,2022,c,d\n",
        "source_id,source_name,target_id,target_name\na,A,b,B\nb,B,c,C\nc,C,d,D\n",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n',
        "| from | to |\n|---|---|\n| a | b |\n| b | c |\n| c | d |\n",
        "SUID,interaction,name,selected\n7,pp,a (pp) b,false\n"
        "8,pp,b (pp) c,false\n9,x,c (x y) d,false\n",
        *("a -> b\nb -> c\nc -> d\n", "a->b->c->d", "Our river\nd <- c\na → b; b => c\n"),
        *("From -> To\na -> b\nb -> c\nc -> d", "a,->,b\nb,->,c\nc,->,d\n", "a-->b\nb-->c\nc-->d"),
        "nodedef>name VARCHAR,label VARCHAR\n1,'a'\n2,b\n3,c\n4,d\n"
        "edgedef>node1,node2,directed BOOLEAN\n1,2,true\n2,3,true\n3,4,true\n",
        "# a\nb\n# b\nc\n# c\nd\n",
        '{"a": ["b"], "b": ["c"], "c": ["d"], "d": []}',
        '[["a", "b"], ["b", "c"], ["c", "d"]]',
        '{"nodes": ["a", "b", "c", "d"], "edges": [{"u": "a", "v": "b"}, {"u": "b", "v": "c"}, '
        '{"u": "c", "v": "d"}]}',
        "From \\ To,a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,0,0,0,1\nd,0,0,0,0\n",
        "to/from,a,b,c,d\na,-,0,0,0\nb,1,-,0,0\nc,0,1,-,0\nd,0,0,1,-\n",
        ",a,b,c,d\na,,,,\nb,X,,,\nc,,X,,\nd,,,X,\n",
        ",a,b,c,d,Sum\na,0,0,0,0,0\nb,1,0,0,0,1\nc,0,1,0,0,1\nd,0,0,1,0,1\n",
        "source,a,b,c,d,All\na,0,1,0,0,1\nb,0,0,1,0,1\nc,0,0,0,1,1\nd,0,0,0,0,0\nAll,0,1,1,1,3\n",
    ],
)
def test_a_chain_is_found_however_it_is_written(text):
    assert set(arcs(opened(text, ""))) == CHAIN


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Tank 1 -> Tank 2\nTank 2 -> Big pond: 3",
            {("Tank 1", "Tank 2"): 1, ("Tank 2", "Big pond"): 3},
        ),
        ("a -> b 2\nb <-> c (0.5)", {("a", "b"): 2, ("b", "c"): 0.5, ("c", "b"): 0.5}),
        ("1 -> 2, 3", {("1", "2"): 1, ("1", "3"): 1}),
        ("a -- b", {("a", "b"): 1, ("b", "a"): 1}),
        ("upstream,downstream\na,c\nb,c", {("a", "c"): 1, ("b", "c"): 1}),
        ("Source;Target;Type\na;c;Gerichtet\nb;c;Gerichtet", {("a", "c"): 1, ("b", "c"): 1}),
        ("branch,fbus,tbus\n1,5,6\n2,6,7\n", {("5", "6"): 1, ("6", "7"): 1}),
        ("node1,node2\nnode2,node3\n", {("node1", "node2"): 1, ("node2", "node3"): 1}),
        ("hub,a,red\nhub,b,red\n", {("hub", "a"): 1, ("hub", "b"): 1}),
        ("source,target\n1,2.0\n2,3.0\n", {("1", "2"): 1, ("2", "3"): 1}),
        ("graph { edge [dir=back]; a -- b }", {("b", "a"): 1}),
        ("strict digraph { a -> b; a -> b [weight=3]; b -> a }", {("a", "b"): 3, ("b", "a"): 1}),
        (
            "digraph { subgraph s { a }; subgraph s { b }; c -> subgraph s {} }",
            {("c", "a"): 1, ("c", "b"): 1},
        ),
        ("*Vertices 3 1\n*Matrix\n2 0\n", {("1", "2"): 2, ("2", "1"): 2}),
        ("*Vector v\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Arcs\n2 1\n", {("2", "1"): 1}),
        (
            '{"options": {"type": "mixed"}, "nodes": [{"key": 1}, {"key": 2}], "edges": '
            '[{"source": 1, "target": 2.0, "undirected": true}]}',
            {("1", "2"): 1, ("2", "1"): 1},
        ),
    ],
)
def test_directions_and_weights_are_as_written(text, expected):
    assert arcs(opened(text, "")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,parent,depth\n1,0,4\n2,1,1\n3,2,1\n4,3,1", "10 21 32 43"),
        ("ID,Parent ID,level,size\nb,a,3,3\nc,a,2,4\nd,b,1,2\ne,d,4,1", "ba ca db ed"),
        ("id;parent;kind\n1;0;blue\n2;0;red", "10 20"),
        ("id,parent\n2,1\n3,1", "21 31"),
        ("id,parent\n1,\n2,1", "21"),
        ("id,parent\n1,\n2,1.0\n3,1.0\n4,2.0", "21 31 42"),
        ("id,parent,weight\na,,n/a\nb,a,2\nc,a,3", "ba ca"),
        ("id,name,parent\n1,Works,\n2,Mill,1\n3,Pond,2", "21 32"),
        ("child,parent\nb,a\nc,a\na,", "ab ac"),
        ("id,here,there,parent\nP1,a,b,main\nP2,b,c,main", "ab bc"),
    ],
)
def test_a_tree_joins_each_node_and_its_parent(text, expected):
    assert set(arcs(opened(text, directed=True))) == set(map(tuple, expected.split()))


def test_a_root_without_children_is_a_node():
    forest = opened("id,parent\na,\nb,a\nc,")
    assert forest.labels == ("a", "b", "c")
    assert "2 roots" in notes(forest)


@pytest.mark.parametrize(
    ("text", "message", "keywords"),
    [
        ("a,b,c\nb,c\nc,a,d\n", "neighbours", {"table": "neighbours"}),
        ("a,b\nb,c,d,e\n", "neighbours", {"table": "neighbours"}),
        ("no,p,q,r\n1,a,b,c\n2,b,c,a\n3,c,a,b\n", "source=", {"source": "p", "target": "q"}),
        ("a,b,x\nc,d,y\ne,f,z\n", "source=", {"source": "column 1", "target": "2"}),
        ("town,people\na,100\nb,200\nc,50\n", "source=", {"source": "town", "target": "people"}),
        (
            "from_bus,to_bus,from_node,to_node\n1,2,a,b\n1,2,b,c\n3,4,b,c\n",
            "several pairs",
            {"source": "from_bus"},
        ),
        ("Giver,Taker\nAnn,Bob\nBob,Cid\nCid,Dee\n", "header=True", {"header": True}),
        ("t,level\n" + "".join(f"{i}.5,0.{i}1\n" for i in range(9)), "source=", {"source": "t"}),
    ],
)
def test_doubt_names_the_keyword_that_settles_it(text, message, keywords):
    with pytest.raises(solver.FormatError, match=message):
        opened(text)
    assert arcs(opened(text, **keywords))


@pytest.mark.parametrize("name", MORE)
def test_further_formats_give_the_same_network(name):
    assert arcs(opened(MORE[name], name)) == ARCS


def test_names_with_spaces_between_spaces_are_refused():
    with pytest.raises(solver.FormatError, match="delimiter"):
        opened("Tank 1 Tank 2 {}\nTank 2 Tank 3 {}\n")


def test_doubt_leaves_the_first_rows_to_choose_from():
    with pytest.raises(solver.FormatError):
        read(b"no,p,q,r\n1,a,b,c\n2,b,c,a\n3,c,a,b\n", "t.csv", log := Log())
    assert (log.preview.names, log.preview.rows[0]) == (["no", "p", "q", "r"], ["1", "a", "b", "c"])
    assert log.preview.source is None


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("dl n=2 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("c a comment\np sp 2 1\na 1 2 5\n", "DIMACS"),
        ("*node data\nID\na\n", "VNA"),
        ("LEDA.GRAPH\nstring\n", "LEDA"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial"),
        ("graph TD\na --> b\n", "Mermaid"),
        ('<?xml version="1.0"?>\n<graph label="x"></graph>', "XGMML"),
        ('[{"numberVerification": []}, {"nodes": []}]', "CX"),
        (pickle.dumps(nx.path_graph(3)), "pickle"),
        (nx.to_graph6_bytes(nx.path_graph(3)), "graph6"),
        (FRAME.to_parquet(), "Parquet"),
        (FRAME.to_html(), "HTML"),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_a_format_that_is_not_read_is_named(content, name):
    with pytest.raises(solver.FormatError, match=name):
        opened(content, "graph.txt")


def as_json(form):
    return lambda graph, stream: stream.write(json.dumps(form(graph)).encode())


WRITERS = {
    "edgelist": nx.write_edgelist,
    "commas": lambda graph, stream: nx.write_edgelist(graph, stream, delimiter=","),
    "tabs": lambda graph, stream: nx.write_edgelist(graph, stream, delimiter="\t"),
    "weighted": nx.write_weighted_edgelist,
    "adjlist": nx.write_adjlist,
    "multiline": nx.write_multiline_adjlist,
    "adjacency": as_json(nx.adjacency_data),
    "cytoscape": as_json(nx.cytoscape_data),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), nx.grid_2d_graph(2, 3)], ids=["plain", "grid"]
)
def test_what_networkx_writes_by_default_opens(writer, graph):
    nx.set_edge_attributes(graph, 2.5, "weight")
    found = arcs(opened(written(lambda stream: WRITERS[writer](graph, stream)), "", directed=False))
    plain = {tuple(end.strip("()[]") for end in ends): weight for ends, weight in found.items()}
    assert plain == {
        (str(u).strip("()"), str(v).strip("()")): 1 if writer == "adjlist" else 2.5
        for u, v in graph.to_directed().edges
    }


@pytest.mark.parametrize(
    "text",
    [
        *(FRAME.to_json(orient=way) for way in ("columns", "index", "records", "split", "table")),
        *(FRAME.to_json(orient="values"), FRAME.to_json(orient="records", lines=True)),
        *(FRAME.to_csv(), FRAME.to_csv(header=False), FRAME.to_string(), FRAME.to_csv(sep="\t")),
        FRAME.set_axis(range(3), axis=1).to_csv(),
        json.dumps(
            nx.to_dict_of_dicts(
                nx.from_pandas_edgelist(FRAME, edge_attr=True, create_using=nx.DiGraph)
            )
        ),
    ],
    ids=range(13),
)
def test_what_pandas_writes_of_edges_opens(text):
    assert arcs(opened(text, "")) == ARCS


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("index", [True, False])
def test_what_pandas_writes_of_a_matrix_opens(size, index):
    matrix = np.arange(size * size).reshape(size, size) / 8
    for frame in (pd.DataFrame(matrix), pd.DataFrame(matrix > 0.2)):
        scenario = opened(frame.to_csv(index=index))
        np.testing.assert_array_equal(scenario.weights.toarray(), frame.to_numpy(float))


def test_names_that_differ_only_in_case_are_pointed_out():
    assert "'Weir' and 'WEIR' were kept as two" in notes(opened("from,to\na,Weir\nWEIR,b\n"))


def test_ids_with_a_point_stay_apart_where_they_are_not_plain_numbers():
    scenario = opened("source,target\n1,1.1\n1.0,1.1\n")
    assert scenario.labels == ("1", "1.1", "1.0") and "kept as two nodes" in notes(scenario)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ("貯水池", "ポンプ場", "配水塔")),
        ("euc_jp", ("ポンプ場", "ひがし", "配水塔")),
        ("gb18030", ("水库", "泵站", "水塔")),
        ("big5", ("水庫", "抽水站", "水塔")),
        ("cp949", ("저수지", "펌프장", "배수탑")),
    ],
)
def test_east_asian_code_pages_are_told_apart(encoding, names):
    assert opened("from,to\n{0},{1}\n{1},{2}\n".format(*names).encode(encoding)).labels == names


def test_a_signed_flow_sets_the_direction_when_asked():
    text = "from,to,length,flow\na,b,7,2\nc,b,8,-3\nc,d,9,0\n"
    assert arcs(opened(text, flow="flow")) == {("a", "b"): 2, ("b", "c"): 3}
    assert arcs(opened(text, flow="flow", weight="length")) == {("a", "b"): 7, ("b", "c"): 8}
    assert "flow=" in notes(opened(text, weight="flow"))


def test_every_row_of_a_node_table_is_matched_or_reported():
    edges = "from,to\nMill,Pond\nPond,7\n"
    respelt = opened(edges, nodes="node,Cost (EUR),colour\npond,4,red\n7.0,5,red\nLake,6,red\n")
    assert dict(zip(respelt.labels, respelt.placement_costs, strict=True)) == {
        **{"Mill": 1, "Pond": 4, "7": 5, "Lake": 6}
    }
    assert all(word in notes(respelt) for word in ("'pond'", "'Lake'", "'colour'"))
    with pytest.raises(solver.FormatError, match=r"Line 3.*'Pnod'.*'Pond'"):
        opened(edges, nodes="node,cost\nMill,1\nPnod,2\n")


def test_inputs_and_site_rules_come_from_a_table_or_from_attributes():
    table = "node,input,input variance,forbidden,installed\nA,yes,4,,\nB,,,1,0\nC,x,,no,TRUE\n"
    graph = nx.DiGraph(list(ARCS))
    graph.add_node("A", input=True, input_variance=4.0)
    graph.add_node("B", forbidden=1)
    graph.add_node("C", input=True, installed=True)
    for scenario in (
        opened(NAMED["edges.csv"], nodes=table),
        opened(NAMED["graph.gml"], nodes=table),
        opened("\n".join(nx.generate_graphml(graph))),
    ):
        assert (scenario.inputs, scenario.forbidden, scenario.installed) == (
            {0: 4, 2: 1},
            (1,),
            (2,),
        )
    with pytest.raises(solver.FormatError, match=r"Line 2.*yes or no"):
        opened(NAMED["edges.csv"], nodes="node,installed\nA,1998\n")


def test_an_archive_gives_its_one_network_and_its_nodes():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("net/edges.csv", NAMED["edges.csv"])
        archive.writestr("net/nodes.csv", "id,cost\nA,5\nB,6\nC,7\n")
        archive.writestr("README.txt", "About")
    assert opened(stream.getvalue(), "net.zip").placement_costs.tolist() == [5, 6, 7]
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as tar:
        for name in ("edges.csv", "graph.gml"):
            (entry := tarfile.TarInfo(name)).size = len(NAMED[name])
            tar.addfile(entry, io.BytesIO(NAMED[name].encode()))
    with pytest.raises(solver.FormatError, match="sheet="):
        opened(gzip.compress(stream.getvalue()), "net.tar.gz")
    assert arcs(opened(gzip.compress(stream.getvalue()), "net.tar.gz", sheet="graph.gml")) == ARCS


def test_load_takes_a_link_a_step_and_a_radius(tmp_path):
    scenario = opened(NAMED["edges.csv"]).replace(inputs={0: 2, 1: 3}, forbidden=[2])
    assert solver.load(f"https://lab.example/noise{address_of(scenario)}") == scenario.instance
    with pytest.raises(solver.FormatError, match="nothing is downloaded"):
        solver.load("https://lab.example/graph.csv")
    np.savetxt(path := tmp_path / "w.txt", MATRIX)
    stepped = solver.load(path, dynamics="continuous", step=0.5).matrix.toarray()
    np.testing.assert_allclose(stepped, np.eye(3) + 0.5 * MATRIX)
    np.testing.assert_allclose(solver.load(path, dynamics="leaky", radius=0.5).matrix.sum(1), 0.5)
    assert any("step= was not used" in note for note in solver.load(path, step=0.5).notes)


@pytest.mark.parametrize(
    "row",
    ["{} {} {}\n", '"{}", {} ,{}\n', "{}\t{}\t{}\n", '"{}";"{}";{}\n', "{} {} {{'weight': {}}}\n"],
)
@pytest.mark.parametrize("middle", ["", "\n# a remark\n"])
def test_a_long_list_reads_as_its_rows_say(row, middle, monkeypatch):
    monkeypatch.setattr("solver.readers.tables.splitting._LONG", 1000)
    edges = {(f"n{i % 701}", f"n{i % 53}x"): 1 + i % 7 / 4 for i in range(1500)}
    lines = [row.format(*ends, weight) for ends, weight in edges.items()]
    text = "".join([*lines[:1200], middle, *lines[1200:]])
    scenario = opened(text, directed=True)
    assert arcs(scenario) == edges
    assert scenario.labels == tuple(dict.fromkeys(end for ends in edges for end in ends))
    with pytest.raises(solver.FormatError, match=f"Line {text.count(chr(10)) + 1}.*'heavy'"):
        opened(text + row.format("a", "b", "heavy"))
