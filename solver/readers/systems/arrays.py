"""A matrix that some reader found, as a draft."""

from typing import Any

import numpy as np

from solver.model import checks
from solver.model.errors import FormatError
from solver.readers.draft import Draft
from solver.scenario.scenario import check_size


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
