"""Equality and hashing by content, for frozen dataclasses that hold arrays."""

import hashlib
from dataclasses import fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver.model.caching import cached


def digest(*values: Any) -> bytes:
    """A fingerprint of arrays, canonical sparse matrices and values with a faithful `repr`."""
    state = hashlib.sha256()
    for value in values:
        for part in (value.indptr, value.indices, value.data) if sp.issparse(value) else (value,):
            if isinstance(part, np.ndarray):
                state.update(f"{part.dtype}{part.shape}".encode())
                state.update(part.tobytes())
            elif isinstance(part, ByContent):
                state.update(part._digest)
            else:
                state.update(repr(part).encode())
            state.update(b"\0")
    return state.digest()


class ByContent:
    """Base of a `@dataclass(frozen=True, eq=False)` that can then serve as a cache key."""

    @cached
    def _digest(self) -> bytes:
        own = fields(self)  # type: ignore[arg-type]
        return digest(*(getattr(self, field.name) for field in own if field.compare))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self is other or self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def _settle(self, **checked: Any) -> None:
        """Store the canonical form of each field; for `__post_init__` alone."""
        self.__dict__.update(checked)


def fingerprint(value: ByContent) -> bytes:
    """A cache key that, unlike the value itself, keeps no large graph alive."""
    return value._digest
