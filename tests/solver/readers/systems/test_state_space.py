"""A and B among a file's variables. The rules are tried on .npz, which needs no other process."""

import re
from contextlib import suppress

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.readers.systems import isolation
from tests.solver.readers.damage import DAMAGE, damaged
from tests.solver.readers.files import opened, written

A = np.array([[0.5, 0.2, 0], [0, 0.4, 0.3], [0.1, 0, -0.6]])
B = np.array([[0.0, 1], [2, 0], [0, 1]])
RATES = np.array([[-30.0, 0, 1], [30, -2, 0], [0, 1, -5]])
OTHER, MASS = np.ones((3, 1)), np.array([[2.0, 1, 0], [0, 3, 0], [1, 0, 1]])


def npz(variables, **options):
    return opened(written(np.savez, **variables), "a.npz", **options)


def assert_model(scenario, matrix=A, entering=B):
    assert scenario.weights.toarray() == pytest.approx(matrix)
    assert scenario.input_matrix.toarray() == pytest.approx(entering)


@pytest.mark.parametrize(
    ("variables", "said"),
    [
        ({"Q": np.eye(9), "A": A, "B": B}, "used: A, B. Left unused: Q."),
        ({"A": RATES, "B": OTHER, "Ad": A, "Bd": B}, "Ad as A, Bd as B. Left unused: A, B."),
        ({"Ac": RATES, "Bc": OTHER, "A_d": A, "B_d": B}, "A_d as A, B_d as B."),
        ({"Ac": RATES, "Bc": OTHER, "A": A, "B": B}, "Left unused: Ac, Bc."),
        ({"A": A, "B": B, "Ad": A / 9}, "Left unused: Ad."),
        ({"A": A, "B": B, "Bd": OTHER, "E": np.eye(3)}, "Left unused: Bd, E."),
        ({"P": np.eye(3), "F": A, "G": B}, "F as A, G as B."),
        ({"c": np.eye(3), "a": A, "b": B}, "a as A, b as B."),
        ({"sysc.A": RATES, "sysc.B": OTHER, "sysd.A": A, "sysd.B": B}, "sysd.A as A"),
        ({"E": MASS, "A": MASS @ A, "B": MASS @ B}, "descriptor"),
        ({"A": A, "B": B, "notes": np.array([{}])}, "notes (pickled objects)"),
    ],
)
def test_a_and_b_are_found_and_the_rest_is_named(variables, said):
    assert_model(scenario := npz(variables))
    assert said in " ".join(scenario.notes)


def test_the_user_can_choose_otherwise():
    assert_model(npz({"A": RATES, "B": OTHER, "Ad": A, "Bd": B}, sheet="A"), RATES, OTHER)
    assert_model(npz({"A": A, "B": B, "E": 0 * MASS}, sheet="A alone"))


def test_a_b_that_does_not_fit_is_reported():
    assert "2 × 3, and needs 3 rows" in " ".join(npz({"A": A, "B": B.T}).notes)


@pytest.mark.parametrize("timing", [{"A": RATES, "Ts": 0.05}, {"Ac": RATES, "dt": 0.05}])
def test_rates_with_a_sample_time_are_sampled(timing):
    sampled = npz(timing).instance.matrix.toarray()
    assert sampled == pytest.approx(scipy.linalg.expm(0.05 * RATES))
    assert npz(timing, dynamics="given").instance.matrix.toarray() == pytest.approx(RATES)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"A": A, "E": np.diag([1, 1, 0])}, "descriptor system.*singular"),
        ({"A": 1j * A, "Q": A}, "complex"),
        ({"A": np.ones((3, 3, 2))}, "3 × 3 × 2"),
        ({"x": B, "dt": 0.1}, r"no square matrix. Its variables: x \(3 × 2\), dt"),
        ({"A": np.array([{}]).reshape(1, 1)}, "pickled"),
    ],
)
def test_what_cannot_be_a_model_is_refused_with_the_cause(variables, cause):
    with pytest.raises(solver.FormatError, match=cause):
        npz(variables)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia"])
def test_scipys_sparse_npz_opens(form):
    data = written(sp.save_npz, sp.csr_array(A).asformat(form))
    assert opened(data, "a.npz").weights.toarray() == pytest.approx(A)


def test_sparse_indices_are_not_trusted():
    parts = {"format": b"csr", "shape": (2, 2), "data": [1.0], "indices": [9], "indptr": [0, 1, 1]}
    with pytest.raises(solver.FormatError, match="damaged"):
        npz(parts)


def test_a_struct_is_found_beside_what_is_too_large_to_read():
    model = {"A": sp.csc_matrix(A), "B": B, "Ts": 0.1, "StateName": np.array(["p", "q", "r"], "O")}
    variables = {"log": np.zeros((7_000_000, 1)), "run": {"plant": model}}
    assert_model(scenario := opened(written(scipy.io.savemat, variables, do_compression=True)))
    assert scenario.labels == ("p", "q", "r")
    assert "log (too large)" in " ".join(scenario.notes)


def version_7_3(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:]


def classed(item, kind, **attributes):
    item.attrs.update(MATLAB_class=np.bytes_(kind), **attributes)
    return item


def test_version_7_3_opens_and_follows_no_link(tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["A"] = RATES
    (tmp_path / "raw").write_bytes(RATES.tobytes())

    def fill(file):
        model, columns = classed(file.create_group("sys"), "struct"), sp.csc_array(A)
        matrix = classed(model.create_group("A"), "double", MATLAB_sparse=3)
        matrix.update(data=columns.data, ir=columns.indices, jc=columns.indptr)
        classed(model.create_dataset("B", data=B.T), "double")
        names = [file.create_dataset(f"#refs#/{c}", data=np.uint16([[ord(c)]])) for c in "αβγ"]
        cells = [[classed(name, "char").ref for name in names]]
        classed(model.create_dataset("labels", data=cells, dtype=h5py.ref_dtype), "cell")
        classed(file.create_dataset("plant", data=np.uint32([[1] * 6])), "ss")
        file["linked"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "A")
        file.create_dataset("raw", (3, 3), float, external=str(tmp_path / "raw"))
        layout = h5py.VirtualLayout((3, 3), float)
        layout[:] = h5py.VirtualSource(tmp_path / "other.h5", "A", (3, 3))
        file.create_virtual_dataset("virtual", layout)
        file.create_dataset("huge", (90_000, 90_000), float, chunks=(10, 10))

    assert_model(scenario := opened(version_7_3(tmp_path / "a.mat", fill)))
    assert scenario.labels == ("α", "β", "γ")
    left = "linked (link), plant (MATLAB ss object), raw (link), virtual (link), huge (too large)"
    assert left in " ".join(scenario.notes)


def test_an_object_alone_is_named_as_one():
    fields = np.array([[(A,)]], dtype=[("a", object)])
    data = written(scipy.io.savemat, {"sys": scipy.io.matlab.MatlabObject(fields, "ss"), "Q": A})
    with pytest.raises(solver.FormatError, match=r"'sys' is a MATLAB ss object.*ssdata"):
        opened(data)


@pytest.mark.parametrize(("limit", "unit"), [("MAX_MEMORY", "MB"), ("MAX_CPU_SECONDS", "seconds")])
def test_a_reader_past_a_limit_is_stopped(monkeypatch, limit, unit):
    monkeypatch.setattr(isolation, limit, 0)
    with pytest.raises(solver.LimitError, match=unit):
        opened(written(scipy.io.savemat, {"A": A}))


OCTAVE = re.sub(
    r"\|\s*",
    "\n",
    """# Created by Octave 7.3.0|# name: G|# type: global scalar|2||
    # name: f|# type: function handle|@<anonymous>|@(x) A * x|# length: 1|
    # name: A|# type: scalar|7|
    # name: r|# type: double_range|# base, limit, increment|1 3 1|
    # name: sys|# type: scalar struct|# ndims: 2|_1 1|# length: 4|
    # name: A|# type: sparse matrix|# nnz: 6|# rows: 3|# columns: 3|
    1 1 0.5|3 1 0.1|1 2 0.2|2 2 0.4|2 3 0.3|3 3 -0.6|
    # name: B|# type: int32 matrix|# ndims: 2|_3 2|0|2|0|1|0|1|
    # name: E|# type: diagonal matrix|# rows: 3|# columns: 3|1|1|1|
    # name: labels|# type: cell|# rows: 1|# columns: 3|"""
    + "".join(
        f"# name: <cell-element>|# type: string|# elements: 1|# length: 1|{c}|" for c in "pqr"
    )
    + "# name: M|# type: matrix|# rows: 2|# columns: 2|_1 2|_3 4|",
).replace("\n_", "\n ")


def test_octaves_text_opens():
    assert_model(scenario := opened(OCTAVE, "a.mat"))
    assert scenario.labels == ("p", "q", "r")
    assert opened(OCTAVE, sheet="M").weights.toarray().tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("form", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("stored", [np.array, sp.coo_array])
def test_matrix_market_is_read_as_scipy_writes_it(form, stored):
    matrix = {"general": A, "symmetric": A + A.T, "skew-symmetric": A - A.T}[form]
    data = written(scipy.io.mmwrite, stored(matrix), symmetry=form)
    assert opened(data).weights.toarray() == pytest.approx(matrix)


@pytest.mark.parametrize(
    "content",
    [
        "%%MatrixMarket matrix array real general\n4800 4800\n0\n",
        "# name: A\n# type: matrix\n# rows: 90000\n# columns: 90000\n 1\n",
        "# name: A\n# type: sparse matrix\n# nnz: 0\n# rows: 999999999\n# columns: 999999999\n",
        "A =\n\n (1,1) 1\n (999999999,2) 1",
        written(np.savez, format=b"coo", shape=(10**9, 10**9), data=[], row=[], col=[]),
    ],
    ids=range(5),
)
def test_a_small_file_that_stands_for_a_huge_one_is_refused(content):
    with pytest.raises(solver.LimitError):
        opened(content)


SEEDS = [OCTAVE, written(np.savez, A=A, B=B, E=MASS), written(sp.save_npz, sp.csr_array(A), False)]


@settings(max_examples=200)
@given(content=st.sampled_from(SEEDS), edits=DAMAGE)
def test_a_damaged_file_is_read_or_refused(content, edits):
    with suppress(solver.SensorLabError):
        assert np.isfinite(opened(damaged(content, edits)).weights.data).all()
