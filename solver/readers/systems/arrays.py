"""Matrices in NumPy's and Matrix Market's formats. A declared size is checked before reading."""

import io
import math
import re
from typing import Any

import numpy as np
import scipy.io

from solver.model import checks
from solver.model.errors import FormatError, SensorLabError
from solver.readers.draft import Draft
from solver.readers.limits import check_bytes, check_counts
from solver.readers.options import Log, fault
from solver.readers.source import Source
from solver.scenario.scenario import check_size

_REAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def matrix_draft(name: str, matrix: Any, first: int = 0) -> Draft:
    if isinstance(matrix, np.ndarray) and matrix.ndim == 2:
        arcs = np.count_nonzero(matrix) - np.count_nonzero(matrix.diagonal())
        check_size(len(matrix), int(arcs))
    draft = Draft(name, matrix=checks.square_matrix(matrix))
    for node in range(matrix.shape[0]):
        draft.node(str(first + node))
    return draft


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        found = " × ".join(map(str, shape)) or "a single number"
        raise FormatError(f"The matrix must be square; found {found}.")
    check_size(shape[0], 0)


def read_npy(source: Source, log: Log) -> Draft:
    data = source.data
    stream, formats = io.BytesIO(data), np.lib.format
    try:
        first = formats.read_magic(stream) == (1, 0)
        header = formats.read_array_header_1_0 if first else formats.read_array_header_2_0
        shape, _, kind = header(stream)
        if kind.kind not in "biuf":
            raise FormatError(f"The array must hold real numbers; found the type {kind.name}.")
        check_shape(shape)
        check_bytes(math.prod(shape) * kind.itemsize, "The array that the file declares is")
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except SensorLabError:
        raise
    except Exception as error:  # A damaged header raises whatever Python's own parser does.
        raise FormatError("The .npy file is damaged or cut short.") from error
    return matrix_draft("NumPy matrix", array)


def read_matrix_market(source: Source, log: Log) -> Draft:
    text = source.text
    check_counts(text, r"\n[-+ \t0.]*[1-9]")
    lines = text.split("\n")
    content = [(n, line) for n, raw in enumerate(lines, start=1) if (line := raw.strip())]
    banner = content[0][1].lower().split()[1:]
    content = [(n, line) for n, line in content if line[0] != "%"]
    if len(banner) != 4 or banner[2] not in ("real", "double", "integer", "pattern"):
        raise fault(1, "expected a header such as %%MatrixMarket matrix coordinate real general.")
    sparse = banner[1] == "coordinate"
    if not content or not re.fullmatch(
        r"[0-9]{1,18}(\s+[0-9]{1,18})" + "{2}" * sparse, content[0][1]
    ):
        raise fault(content[0][0] if content else 1, "expected the matrix's size.")
    rows, columns, *entries = map(int, content[0][1].split())
    check_shape((rows, columns))
    if sparse:
        check_size(rows, entries[0] - rows)
        expected = entries[0]
    else:
        check_bytes(2 * rows * rows, "The matrix that the file declares is")
        triangle = rows * (rows + (-1 if banner[3] == "skew-symmetric" else 1)) // 2
        expected = rows * rows if banner[3] == "general" else triangle
    # SciPy reads "1,5" as 1 and skips what follows, so each line is checked first.
    value = {"pattern": "", "integer": r"[-+]?\d+"}.get(banner[2], _REAL)
    entry = re.compile(r"\s+".join(filter(None, [r"\d+"] * 2 * sparse + [value])), re.A)
    for number, line in content[1:]:
        if not entry.fullmatch(line):
            raise fault(number, f"{checks.shown(line)} is not an entry of a {banner[2]} matrix.")
        if sparse and not all(len(i) < 9 and 0 < int(i) <= rows for i in line.split()[:2]):
            raise fault(number, f"the row and column must be from 1 to {rows}.")
    if len(content) - 1 != expected:
        raise FormatError(f"The file declares {expected:,} entries but has {len(content) - 1:,}.")
    if rows == 0:
        return Draft("Matrix Market")
    clean = [
        f"%%MatrixMarket {' '.join(banner)}",
        *(line.replace(" +", " ").lstrip("+") for _, line in content),
        "",
    ]
    try:
        matrix = scipy.io.mmread(io.StringIO("\n".join(clean)))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise FormatError(f"The Matrix Market file cannot be read: {error}") from None
    draft = Draft("Matrix Market", matrix=checks.square_matrix(matrix))
    draft.index = {str(node + 1): node for node in range(rows)}
    draft.pattern_only = banner[2] == "pattern"
    return draft
