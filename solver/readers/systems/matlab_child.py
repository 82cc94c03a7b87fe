"""Run as a program: a .mat file on standard input, its matrix and our variables out as JSON.

A damaged file can crash SciPy's compiled reader, which must not take the server with it.
"""

import io
import json
import math
import sys
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

NUMERIC = ("double", "single", "sparse", "logical", "int", "uint")


def describe(data: bytes, wanted: str, extras: list[str], most: int) -> dict[str, Any]:
    listed = scipy.io.whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listed if kind.startswith(NUMERIC)}
    square = [name for name, shape in shapes.items() if len(shape) == 2 and shape[0] == shape[1]]
    square.sort(key=lambda name: (name != "A", -shapes[name][0]))
    if not shapes and "Problem" in [name for name, _, _ in listed]:  # The SuiteSparse collection.
        matrix = scipy.io.loadmat(io.BytesIO(data))["Problem"]["A"][0, 0]
        return {"name": "Problem.A", "shapes": {"Problem.A": matrix.shape}, **entries(matrix, most)}
    name = wanted or next(iter(square), "")
    found: dict[str, Any] = {"name": name, "shapes": shapes, "square": square}
    if name in square and shapes[name][0] <= most:
        small = [each for each, shape, _ in listed if each in extras and math.prod(shape) <= 1e7]
        values = scipy.io.loadmat(io.BytesIO(data), variable_names=[name, *small])
        found |= entries(values[name], most)
        found["extras"] = {each: flattened(values[each]) for each in small}
    return found


def entries(matrix: Any, most: int) -> dict[str, Any]:
    if sp.issparse(matrix):
        matrix.tocsc().check_format()
    table = sp.coo_array(matrix if sp.issparse(matrix) else matrix + 0.0)
    if table.dtype.kind == "c" or table.nnz > most:
        return {"count": table.nnz, "complex": table.dtype.kind == "c"}
    return {"entries": [table.row.tolist(), table.col.tolist(), table.data.astype(float).tolist()]}


def flattened(value: Any) -> list[Any]:
    cells = np.ravel(value.toarray() if sp.issparse(value) else value)
    if cells.dtype.kind in "biuf":
        return list(cells.astype(float).tolist())
    return ["".join(map(str, np.ravel(cell))).strip() for cell in cells]


if __name__ == "__main__":
    json.dump(describe(sys.stdin.buffer.read(), *json.loads(sys.argv[1])), sys.stdout)
