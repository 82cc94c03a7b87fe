"""The named values of a file, however it stores them. A struct's fields are "sys.A" and so on."""

from typing import Any, NamedTuple, TypeAlias

import scipy.sparse as sp

from solver.model.errors import FormatError
from solver.scenario.scenario import MAX_NODES

MAX_VARIABLES = 5_000
TOO_LARGE = "too large"

Variables: TypeAlias = dict[str, Any]
"""Each is an array, a sparse array, a list of texts or `Unread`."""


class Unread(NamedTuple):
    """What a variable is, in a word or two, and the message for someone who needs it as A."""

    kind: str
    shape: tuple[int, ...] = ()
    message: str = ""


def sparse_columns(values: Any, rows: Any, starts: Any, shape: tuple[int, ...]) -> Any:
    """A matrix from its compressed columns. SciPy trusts the indices, so they are checked first."""
    if max(shape, default=0) > MAX_NODES:
        return Unread(TOO_LARGE, shape)
    try:
        if rows.dtype.kind not in "iu" or starts.dtype.kind not in "iu":
            raise ValueError
        rows, starts = rows.astype("int64"), starts.astype("int64")
        if (starts[1:] < starts[:-1]).any():
            raise ValueError
        matrix = sp.csc_array((values.astype(float, casting="same_kind"), rows, starts), shape)
        matrix.check_format()
    except (ValueError, TypeError, IndexError):
        raise FormatError("A sparse matrix in the file is damaged.") from None
    return matrix
