"""Results by the content that they were computed from, shared by all visitors, of bounded size."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from typing import Any, TypeVar

import numpy as np
import plotly.graph_objects as go
from cachetools import LRUCache

MAX_BYTES = 200_000_000
_LEAST_BYTES = 50_000  # So that the number of entries is bounded too.

T = TypeVar("T")


def weight(value: Any) -> int:
    """About how many bytes a result holds. A long list is judged by its first entry."""
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    if isinstance(value, str | bytes):
        return 50 + len(value)
    if isinstance(value, go.Figure):
        return 250_000 + weight(value._data)
    if is_dataclass(value) or isinstance(value, dict):
        value = list((value if isinstance(value, dict) else vars(value)).values())
    if isinstance(value, list | tuple):
        return 60 + (sum(map(weight, value)) if len(value) < 30 else len(value) * weight(value[0]))
    return 60


_results: LRUCache[Hashable, Any] = LRUCache(MAX_BYTES, lambda v: max(weight(v), _LEAST_BYTES))
_lock = threading.Lock()


def find(key: Hashable) -> Any:
    with _lock:
        return _results.get(key)


def keep(key: Hashable, value: T) -> T:
    if weight(value) < MAX_BYTES / 2:
        with _lock:
            _results[key] = value
    return value


def forget(key: Hashable) -> None:
    with _lock:
        _results.pop(key, None)


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """For what is quick enough to compute during a rerun."""
    found: T | None = find(key)
    return keep(key, compute()) if found is None else found
