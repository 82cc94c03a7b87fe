"""How the server uses its cores."""

import os
from concurrent.futures import Executor
from functools import cache

import loky
from threadpoolctl import threadpool_limits

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@cache
def share_cores() -> None:
    """One visitor's linear algebra must not take every core, and small matrices gain nothing."""
    threadpool_limits(1)


def study_pool() -> Executor:
    """Processes of low priority, which end when they have been idle for a minute."""
    pool: Executor = loky.get_reusable_executor(
        min(loky.cpu_count(), 8),
        timeout=60,
        env=_ONE_THREAD,
        initializer=getattr(os, "nice", abs),
        initargs=(10,),
    )
    return pool
