"""One asymmetric matrix, as each program prints it and as people type it."""

from contextlib import suppress

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from tests.solver.readers.damage import DAMAGE, damaged
from tests.solver.readers.files import opened

A = np.array([[0.5, 0.2, 0], [0, 0.4, 0.3], [0.1, 0, -0.6]])
ROWS = "0.5 0.2 0; 0 0.4 0.3; 0.1 0 -0.6"
TENFOLD = "5 2 0; 0 4 3; 1 0 -6"
SHOWN = "  0.5000  0.2000       0\n       0  0.4000  0.3000\n  0.1000       0 -0.6000\n"
LATEX = r"0.5 & 0.2 & 0 \\ 0 & 0.4 & 0.3 \\ 0.1 & 0 & -0.6"
WHOLE = r"5 & 2 & 0 \\ 0 & 4 & 3 \\ 1 & 0 & -6"
BY_COLUMN = "0.5, 0, 0.1, 0.2, 0.4, 0, 0, 0.3, -0.6"
BLOCKS = "  Columns 1 through 2\n\n 50 20\n 0 40\n 10 0\n\n  Column 3\n\n 0\n 30\n -60\n"

PRINTED = [
    f"[{ROWS}]",
    f"A = [{ROWS}];",
    f"A=[{ROWS};]; % the plant [1]",
    f"clear; clc; A = [{ROWS}], Q = eye(3);",
    f"% A model\n%{{\nA = [1 2; 3 4]\n%}}\nclose all\nsys.A = [{ROWS}];\nx = sys.A * 2;",
    f">> M = sparse([{ROWS}])",
    f"A = 1e-1 * [{TENFOLD}];",
    f"0.1*[{TENFOLD}]",
    f"A = 10^-1*[{TENFOLD}];",
    f"A = [{TENFOLD}] / 10",
    "A = -[-.5 -.2 0; 0 -.4 -.3; -.1 0 .6]",
    "A = [0.5 0 0.1; 0.2 0.4 0; 0 0.3 -0.6]';",
    "A = [ ...\n 0.5, 0.2, ... more\n 0 % first\n 0 0.4 0.3\n 0.1 0 −0.6\n];",
    "[1/2 1/5 0\r\n0 2/5 3/10\r\n1/10 0 -3/5]",
    f">> A\n\nA =\n\n{SHOWN}\n>> ",
    f"ans =\n\n{SHOWN}",
    f"A =\n\n  3×3 single matrix\n\n{SHOWN}",
    f"A = 3×3\n{SHOWN}",
    "   1.0e+02 *\n\n 0.005 0.002 0\n 0 0.004 0.003\n 0.001 0 -0.006",
    f"A =\n\n   1.0e-02 *\n\n{BLOCKS}",
    f"A =\n\n   1.0000e-02  *\n\n{BLOCKS.replace('through 2', 'and 2:')}",
    "A =\n\n (1,1) 0.5\n (3,1) 0.1\n (1,2) 0.2\n (2,2) 0.4\n (2,3) 0.3\n (3,3) -0.6\n",
    "sys =\n \n  A = \n   x1 x2 x3\n x1 0.5 0.2 0\n x2 0 0.4 0.3\n x3 0.1 0 -0.6\n \n"
    "  B = \n   u1\n x1 1\n x2 0\n x3 0\n \nSample time: 0.1 seconds\nDiscrete-time model.",
    str(A),
    repr(A),
    repr(A.astype(np.float32)),
    np.array2string(A, max_line_width=12),
    np.array2string(A, separator=", "),
    np.array2string(A, formatter={"float": "{:.2e}".format}),
    f">>> A\n{A!r}",
    f"In [3]: A\nOut[3]: \n{A!r}",
    f"import numpy as np\n\nA = np.array({A.tolist()}, dtype=float)  # plant\nprint(A)",
    f"A = {A.tolist()}",
    f"A = np.array({A.T.tolist()}).T",
    f"np.matrix('{ROWS}')",
    f"Matrix({A.tolist()})",
    f"```python\nA = {A.tolist()}\n```",
    str(A.tolist()).replace("[", "{").replace("]", "}"),
    "<Compressed Sparse Row sparse array of dtype 'float64'\n\twith 6 stored elements and shape "
    "(3, 3)>\n  Coords\tValues\n"
    + "".join(f"  ({i}, {j})\t{value}\n" for i, j, value in zip(*sp.find(A), strict=True)),
    "> A\n     [,1] [,2] [,3]\n[1,]  0.5  0.2  0.0\n[2,]  0.0  0.4  0.3\n[3,]  0.1  0.0 -0.6",
    "  [,1] [,2]\n[1,] .5 .2\n[2,] 0 .4\n[3,] .1 0\n  [,3]\n[1,] 0\n[2,] .3\n[3,] -.6",
    "  [,1] [,2] [,3]\na 0.5 0.2 0\nb 0 0.4 0.3\nc 0.1 0 -0.6",
    "  a b c\n[1,] 0.5 0.2 0\n[2,] 0 0.4 0.3\n[3,] 0.1 0 -0.6",
    '3 x 3 sparse Matrix of class "dgCMatrix"\n\n[1,] 0.5 0.2 .\n[2,] . 0.4 0.3\n[3,] 0.1 . -0.6',
    f"A <- matrix(c({BY_COLUMN}), 3, 3)",
    f"structure(c({BY_COLUMN}), dim = c(3L, \n3L))",
    "A <- matrix(c(0.5, 0.2, 0,\n 0, 0.4, 0.3,\n 0.1, 0, -0.6), ncol = 3, byrow = TRUE)",
    "rbind(c(0.5, 0.2, 0), c(0, 0.4, 0.3), c(0.1, 0, -0.6))",
    f"julia> A\n3×3 Matrix{{Float64}}:\n{SHOWN}",
    rf"\begin{{pmatrix}}{LATEX}\end{{pmatrix}}",
    rf"The plant is $\mathbf{{A}} = \begin{{bmatrix*}}[r] {LATEX} \\ \end{{bmatrix*}}$ - as shown.",
    rf"\[ A = \left[\begin{{array}}{{cc|c}} {LATEX} \end{{array}}\right]. \]",
    rf"A = \frac{{1}}{{10}} \begin{{bmatrix}} {WHOLE} \end{{bmatrix}}",
    rf"10^{{-1}} \times \begin{{bmatrix}} {WHOLE} \end{{bmatrix}}",
    rf"A = \begin{{bmatrix}} {WHOLE} \end{{bmatrix}} \times 10^{{-1}}",
    r"\left(\begin{matrix}\frac12 & 0 & 10^{-1}\\[2pt] 2 \cdot 10^{-1} & \phantom{-}0.4 & 0\\"
    r"0 & 0{,}3 & - \dfrac{3}{5}\end{matrix}\right)^{\top}",
    rf"x_{{k+1}} = \begin{{bmatrix}}{LATEX}\end{{bmatrix}} x_k"
    r" + \begin{bmatrix}1\\0\\0\end{bmatrix} w_k",
]


@pytest.mark.parametrize("text", PRINTED, ids=range(len(PRINTED)))
def test_a_printed_matrix_opens(text):
    assert opened(text, "pasted").weights.toarray() == pytest.approx(A)


@pytest.mark.parametrize(
    "text",
    [
        f"A = [{ROWS}];\nB = [0; 2; 0];\nC = [1 0 0];",
        f"A = [{ROWS}]; B = [0 2 0]';",
        f"A =\n\n{SHOWN}\nB =\n\n   1.0e+03 *\n\n  0\n  0.002\n  0\n",
        f"A = np.array({A.tolist()})\nB = np.array([[0], [2], [0]])",
        rf"A &= \begin{{bmatrix}}{LATEX}\end{{bmatrix}},"
        r" \quad B = \begin{bmatrix}0\\2\\0\end{bmatrix}",
    ],
)
def test_b_beside_it_gives_the_inputs(text):
    scenario = opened(text, "pasted")
    assert scenario.inputs == {1: 4}
    assert scenario.weights.toarray() == pytest.approx(A)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A = [1 2; 3 4] + eye(2)", "nothing is evaluated"),
        ("A = [1 - 2; 3 - 4]", "nothing is evaluated"),
        ("A = [0 1; -k/m 0]; Q = [1 0; 0 1];", "'-k/m' is not a number"),
        ("A = inv([1 2; 3 4])", "nothing is evaluated"),
        ("A = [[1; 2], [3; 4]]", "nothing is evaluated"),
        ("A = [1 2; 3 4];\nA(1, 2) = 0;", "changed by code"),
        ("A = [[1, 2], [3, 4]]\nA *= 2", "changed by code"),
        ("A = [1 2; 3 4]; A = A';", "nothing is evaluated"),
        ("array([[1, __import__('os').getpid()], [3, 4]])", "nothing is evaluated"),
        (r"A = \begin{bmatrix}1&2\\3&4\end{bmatrix}^{-1}", "nothing is evaluated"),
        (r"A = I + \begin{bmatrix}1&2\\3&4\end{bmatrix}", "nothing is evaluated"),
        (r"A = \alpha\begin{bmatrix}1&2\\3&4\end{bmatrix}", "nothing is evaluated"),
        (str(np.eye(40)), "left out"),
        (repr(np.eye(40)), "left out"),
        ("[1 2; 3]", "Row 2 has 1 number"),
        ("[1 2 3; 4 5 6]", "2 × 3"),
        ("[1 2i; 3 4]", "complex"),
        ("[1 NaN; 3 4]", "finite"),
        ("A = [1 2; 3 4", "never closed"),
        ("A =\n\n Columns 3 through 4\n\n 1 2\n 3 4", "missing"),
        ("A <- matrix(c(1, 2, 3), nrow = 2)", "nrow"),
    ],
)
def test_what_is_not_a_plain_matrix_is_refused_with_the_cause(text, cause):
    with pytest.raises(solver.FormatError, match=cause):
        opened(text, "pasted")


@pytest.mark.parametrize(
    "text",
    [
        "[[0.5, 1e-3], [2, 0]]",
        "0.5 0.2\n0.1 0.4",
        "a <- b\nb <- c",
        "digraph {\n size = 3\n a -> b [weight=2]\n}",
        '{"title": "\\\\begin{bmatrix}", "nodes": [{"id": "a"}], "links": []}',
    ],
)
def test_other_formats_are_left_to_their_readers(text):
    assert "printed" not in opened(text, "pasted").notes[0]


@settings(max_examples=300)
@given(text=st.sampled_from(PRINTED), edits=DAMAGE)
def test_damaged_text_is_read_or_refused(text, edits):
    with suppress(solver.SensorLabError):
        assert np.isfinite(opened(damaged(text, edits), "a.m").weights.data).all()
