"""Nothing that Windows or macOS lacks is needed. What can be tried of that on any system."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import psutil

from pages.jobs import worker

ROOT = Path(__file__).parents[1]
SOURCES = [ROOT / "app.py", *(ROOT / "solver").rglob("*.py"), *(ROOT / "pages").rglob("*.py")]
UNIX_ONLY = re.compile(
    r"(import|from) (resource|fcntl|pwd|termios)\b|\bos\.(fork|nice|getuid|killpg|setsid|sysconf)"
    r"|\bos\.sched_\w+affinity|SIGALRM|preexec_fn|[\"'](fork|forkserver)[\"']|[\"']/(proc|dev|tmp)\b"
)


def test_no_source_uses_what_only_unix_has():
    assert [path.name for path in SOURCES if UNIX_ONLY.search(path.read_text("utf-8"))] == []


def test_only_the_workers_linux_branch_picks_a_scheduling_policy():
    """The tests below lower a worker on the other systems, with that call taken away."""
    assert [path.name for path in SOURCES if "os.sched_" in path.read_text("utf-8")] == [
        "worker.py"
    ]


def test_no_text_is_read_or_written_in_the_systems_own_encoding():
    def is_careless(call):
        name = getattr(call.func, "attr", None)
        text = ast.unparse(call)
        opens_text = getattr(call.func, "id", None) == "open" or re.search(r"open\('[rwa]", text)
        as_text = name in ("read_text", "write_text") or (opens_text and "b'" not in text)
        return (as_text or "text=True" in text) and not re.search("encoding|utf-8", text)

    careless = [
        f"{path.name}:{node.lineno}"
        for path in SOURCES
        if re.search(r"_text\(|open\(|text=True", source := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and is_careless(node)
    ]
    assert careless == []


def test_the_dashboard_runs_in_ascii_without_fork_nice_or_resource():
    script = """
import os, sys
import loky, psutil  # These pick their own code for each system.
sys.modules["resource"] = None
from streamlit.testing.v1 import AppTest
for name in ("fork", "nice", "sched_getaffinity"):
    vars(os).pop(name, None)
app = AppTest.from_file(os.path.abspath("pages/frame/router.py"), default_timeout=120).run()
for job, _ in app.session_state["session"].memory["asked"].values():
    job.ended.wait(120)
held = app.run().session_state["session"].memory["held"].values()
assert not app.exception and not any(job.state.error for job in held)
print(any("The attacker removes Pumps" in each.proto.body for each in app.get("html")))
"""
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=ROOT, env=os.environ | ascii_only
    )
    assert printed.strip() == b"True"


def worker_on(system, monkeypatch):
    monkeypatch.setattr(worker, "sys", SimpleNamespace(platform=system))
    monkeypatch.delattr("os.sched_setscheduler", raising=False)
    process = Mock(children=lambda recursive: [], memory_info=lambda: SimpleNamespace(rss=7))
    made = worker.Worker.__new__(worker.Worker)
    made._process, made._priority, made.lowered = process, 32, False
    return made, process


def test_a_worker_is_measured_lowered_and_raised_as_windows_needs(monkeypatch):
    monkeypatch.setattr(psutil, "IDLE_PRIORITY_CLASS", 64, raising=False)
    made, process = worker_on("win32", monkeypatch)
    made.lower(for_good=False)
    assert made.memory() == 7 and made.restore()
    assert [call.args for call in process.nice.call_args_list] == [(64,), (32,)]


def test_on_macos_a_worker_is_lowered_only_if_it_is_worth_replacing(monkeypatch):
    made, process = worker_on("darwin", monkeypatch)
    made.lower(for_good=False)
    assert made.restore() and not process.nice.called
    made.lower(for_good=True)
    process.nice.assert_called_once_with(19)
    process.nice.side_effect = psutil.AccessDenied()
    assert not made.restore()
