"""Compiled readers run in a process of their own: a bad file can crash one, or never let it end."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from solver.model.errors import FormatError, LimitError, SensorLabError

MAX_CPU_SECONDS = 8
MAX_WAIT_SECONDS = 90
MAX_MEMORY = 500 * 2**20


def run_isolated(
    program: str, data: bytes, crashed: str, *arguments: object
) -> tuple[Any, dict[str, Any]]:
    """What a program of this folder makes of the data: its JSON, and its arrays by name.

    It runs in an empty folder, reads `input` there, and writes `output.json` and perhaps
    `output.npz`. `crashed` is the message for a file on which it dies.
    """
    command = [sys.executable, "-P", str(Path(__file__).with_name(program)), *map(str, arguments)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "input").write_bytes(data)
        with (folder / "said").open("wb") as said:
            child = subprocess.Popen(
                command,
                cwd=folder,
                env=one_thread,
                stdin=subprocess.DEVNULL,
                stdout=said,
                stderr=said,
            )
            try:
                _watch(child)
            finally:
                child.kill()
                child.wait()
        if child.returncode:
            last = (folder / "said").read_text("utf-8", "replace").strip().rpartition("\n")[2]
            if last.startswith(("ModuleNotFoundError", "ImportError")):
                raise SensorLabError(f"A package that this format needs is missing. {last[:200]}")
            raise FormatError(crashed)
        arrays = {}
        if (folder / "output.npz").exists():
            with np.load(folder / "output.npz", allow_pickle=False) as saved:
                arrays = dict(saved)
        return json.loads((folder / "output.json").read_bytes()), arrays


def _watch(child: "subprocess.Popen[bytes]") -> None:
    """Wait for its end. The limit is on its own work, so a busy machine refuses no good file."""
    deadline = time.monotonic() + MAX_WAIT_SECONDS
    while child.poll() is None:
        memory, seconds = 0, 0.0
        with suppress(psutil.Error):
            process = psutil.Process(child.pid)
            # On Windows, a virtual environment's Python only starts the real one.
            for each in (process, *(process.children() if os.name == "nt" else ())):
                memory += each.memory_info().rss
                seconds += sum(each.cpu_times()[:2])
        if memory > MAX_MEMORY:
            raise LimitError(f"Reading the file takes over {MAX_MEMORY >> 20} MB, the limit.")
        if seconds > MAX_CPU_SECONDS or time.monotonic() > deadline:
            raise LimitError(f"Reading the file takes over {MAX_CPU_SECONDS} seconds, the limit.")
        time.sleep(0.02)
