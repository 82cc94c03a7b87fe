"""Results by the content that they were computed from, shared by all visitors, of bounded size."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from operator import itemgetter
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
        return 250_000 + weight([trace.to_plotly_json() for trace in value.data])
    if is_dataclass(value) or isinstance(value, dict):
        value = list((value if isinstance(value, dict) else vars(value)).values())
    if isinstance(value, list | tuple):
        return 60 + (sum(map(weight, value)) if len(value) < 30 else len(value) * weight(value[0]))
    return 60


_results: LRUCache[Hashable, tuple[Any, int]] = LRUCache(MAX_BYTES, itemgetter(1))
_lock = threading.Lock()


def find(key: Hashable) -> Any:
    with _lock:
        return _results.get(key, (None, 0))[0]


def keep(key: Hashable, value: T, size: int = 0) -> T:
    """`size` is the value's bytes, where the caller knows them."""
    size = max(size or weight(value), _LEAST_BYTES)
    if size < MAX_BYTES / 2:
        with _lock:
            _results[key] = value, size
    return value


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """For what is quick enough to compute during a rerun."""
    found: T | None = find(key)
    return keep(key, compute()) if found is None else found
