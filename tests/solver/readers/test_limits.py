"""Hostile and damaged files end in our own error, before they can use up the machine."""

import gzip
import random
from contextlib import suppress

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

import solver
from solver.scenario.document import write_document
from tests.solver.readers.damage import damaged
from tests.solver.readers.files import MORE, NAMED, UNNAMED, opened, written, zipped

BIG = 51 * 2**20
ENTITIES = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))


def npy_header(stream):
    header = {"descr": "<f8", "fortran_order": False, "shape": (90_000, 90_000)}
    np.lib.format.write_array_header_1_0(stream, header)


TOO_LARGE = {
    "bytes.csv": lambda: bytes(BIG),
    "gzip.csv": lambda: gzip.compress(bytes(BIG), 1),
    "zip.xlsx": lambda: written(zipped, "[Content_Types].xml", bytes(BIG)),
    "nodes.csv": lambda: "".join(f"a{i},b{i}\n" for i in range(50_001)),
    "arcs.csv": lambda: "a,b\n" * 1_200_000,
    "arcs.gml": lambda: "graph [" + "edge [ source 1 target 2 ]" * 1_200_000,
    "full.csv": lambda: ("1," * 1099 + "1\n") * 1100,
    "nodes.net": lambda: "*Vertices 1000000000000\n",
    "nodes.mtx": lambda: "%%MatrixMarket matrix coordinate real general\n9999999 9999999 0\n",
    "arcs.mtx": lambda: "%%MatrixMarket matrix coordinate real general\n9999 9999 99999999\n",
    "dense.mtx": lambda: "%%MatrixMarket matrix array real general\n90000 90000\n",
    "declared.npy": lambda: written(npy_header),
    "sparse.mat": lambda: written(scipy.io.savemat, {"A": sp.csc_matrix((200_000, 200_000))}),
    "zeros.mat": lambda: written(
        scipy.io.savemat, {"A": np.zeros((2700, 2700))}, do_compression=True
    ),
    "name.csv": lambda: "a," + "x" * 5001,
    "name.graphml": lambda: (
        f'<graphml><node id="a"><data key="label">{"x" * 5001}</data></node></graphml>'
    ),
    "columns.csv": lambda: "a," * 20_001,
    "columns.txt": lambda: "a " * 20_001,
    "attributes.gml": lambda: "graph [ node [ " + "".join(f"k{i} 1 " for i in range(1001)),
    "defaults.dot": lambda: "digraph {{ edge [{1}] {0} -> {0} }}".format(
        "{" + " ".join(map(str, range(900))) + "}", " ".join(f"k{i}=1" for i in range(9))
    ),
    "defaults.graphml": lambda: "<graphml>{}<node id='a'/></graphml>".format(
        "".join(f'<key id="k{i}"><default>1</default></key>' for i in range(1001))
    ),
    "elements.graphml": lambda: "<graphml>" + "<a/>" * 2_500_001,
    "objects.json": lambda: "[" + "{}," * 2_500_001,
    "deep.gml": lambda: "graph [ " + "a [ " * 5000,
    "deep.dot": lambda: "digraph " + "{" * 5000,
    "deep.json": lambda: "[" * 100_000,
    "deep.graphml": lambda: "<graphml>" + "<a>" * 5000,
    "product.dot": lambda: "digraph {{ {0} -> {0} }}".format(
        "{" + " ".join(map(str, range(20_000))) + "}"
    ),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_past_a_limit_a_file_is_refused(name):
    with pytest.raises(solver.LimitError):
        opened(TOO_LARGE[name](), name)


def test_xml_entities_are_neither_expanded_nor_fetched(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    for entities in (f'<!ENTITY e0 "a">{ENTITIES}', f'<!ENTITY e12 SYSTEM "{secret.as_uri()}">'):
        text = f'<!DOCTYPE graphml [{entities}]><graphml><node id="a">&e12;</node></graphml>'
        with pytest.raises(solver.FormatError, match="entities"):
            opened(text.replace("<!DOCTYPE", "<?xml version='1.0'?><!DOCTYPE"), "a.graphml")


# A .mat file is read by a child process, which is too slow to start for each example.
SEEDS = {name: data for name, data in (NAMED | UNNAMED | MORE).items() if not name.endswith(".mat")}
SEEDS["scenario.json"] = write_document(opened(NAMED["edges.csv"]))
PIECES = [*'"\n,;[]{}<>-#%*\\ \0', "", "1e999", "-1", "null", "9" * 30, "é", "²", "&#0;", "[]"]


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(name):
    chance = random.Random(name)
    for _ in range(60):
        edits = [
            (chance.randrange(10_000), chance.choice([0, 0, 1, 2, 5, 12]), chance.choice(PIECES))
            for _ in range(chance.randint(1, 4))
        ]
        with suppress(solver.SensorLabError):
            scenario = opened(damaged(SEEDS[name], edits), name)
            assert scenario.notes[0].startswith("Read as")
            assert np.isfinite(scenario.weights.data).all()


def test_a_damaged_matlab_file_gets_a_message():
    with pytest.raises(solver.FormatError, match="damaged"):
        opened(damaged(UNNAMED["five.mat"], [(200, 4, "1e99")]), "a.mat")
