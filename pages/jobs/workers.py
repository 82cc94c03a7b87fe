"""How the server uses its cores."""

import gc
import os
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from functools import cache
from typing import Any, TypeVar

import loky
from threadpoolctl import threadpool_limits

T = TypeVar("T")

# Processes of low priority and one thread, which end when they have been idle for a minute.
_WORKER = {
    "timeout": 60,
    "env": dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "initializer": getattr(os, "nice", abs),
    "initargs": (10,),
}


@cache
def share_cores() -> None:
    """Keep one visitor's work from stalling the others. Call it once the imports are done."""
    threadpool_limits(1)  # Small matrices gain nothing from more.
    sys.setswitchinterval(0.001)  # The thread that sends messages waits this long at each turn.
    gc.freeze()  # A collection would otherwise walk every imported library, with all threads held.


def study_pool() -> Executor:
    pool: Executor = loky.get_reusable_executor(min(loky.cpu_count(), 8), **_WORKER)
    return pool


@cache
def _dense_pool() -> Executor:
    """Apart from the study's pool, whose queue can be minutes long."""
    pool: Executor = loky.ProcessPoolExecutor(2, **_WORKER)
    return pool


def in_worker(work: Callable[..., T], *arguments: Any) -> T:
    """For work on large dense matrices, during which SciPy holds up every thread of a process."""
    try:
        return _dense_pool().submit(work, *arguments).result()
    except BrokenExecutor:  # A worker was ended from outside, and its pool takes no more work.
        _dense_pool.cache_clear()
        return _dense_pool().submit(work, *arguments).result()
