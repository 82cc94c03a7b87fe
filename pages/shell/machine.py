"""How the server uses its cores."""

import gc
import os
import sys
from concurrent.futures import Executor
from functools import cache

import loky
from threadpoolctl import threadpool_limits

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@cache
def share_cores() -> None:
    """Keep one visitor's work from stalling the others. Call it once the imports are done."""
    threadpool_limits(1)  # Small matrices gain nothing from more.
    sys.setswitchinterval(0.001)  # The thread that sends messages waits this long at each turn.
    gc.freeze()  # A collection would otherwise walk every imported library, with all threads held.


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
