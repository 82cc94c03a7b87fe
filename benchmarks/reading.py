"""Reading files, against the stock readers. Both sides build a directed graph with its weights."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pydot

import solver
from benchmarks.measure import duration, table, timed, times

Write = Callable[[int, Path], object]


def _arcs(count: int) -> list[tuple[int, int, float]]:
    """Distinct random arcs, ten for each node."""
    stream, size = np.random.default_rng(0), count // 10
    sources, targets = np.divmod(stream.choice(size * size, count, replace=False), size)
    weights = stream.uniform(0.1, 1, count).round(6)
    return list(zip(sources.tolist(), targets.tolist(), weights.tolist(), strict=True))


def _lines(row: str, around: str = "{}") -> Write:
    return lambda count, path: path.write_text(
        around.format("".join(row.format(*arc) for arc in _arcs(count)))
    )


def _by_networkx(write: Callable[[nx.DiGraph, Path], None]) -> Write:
    return lambda count, path: write(nx.DiGraph([arc[:2] for arc in _arcs(count)]), path)


_FORMATS: dict[str, tuple[int, Write, Callable[[Path], object]]] = {
    "Edge list": (
        1_000_000,
        _lines("{} {}\n"),
        partial(nx.read_edgelist, create_using=nx.DiGraph),
    ),
    "Weighted edge list": (
        1_000_000,
        _lines("{},{},{}\n"),
        partial(nx.read_weighted_edgelist, delimiter=",", create_using=nx.DiGraph),
    ),
    "GraphML": (100_000, _by_networkx(nx.write_graphml), nx.read_graphml),
    "GML": (100_000, _by_networkx(nx.write_gml), nx.read_gml),
    "DOT": (2000, _lines("{} -> {};\n", "digraph {{\n{}}}"), pydot.graph_from_dot_file),
}


def _rows(path: Path) -> Iterator[list[str]]:
    for name, (arcs, write, peer) in _FORMATS.items():
        write(arcs, path)
        own, theirs = (timed(partial(read, path))[0] for read in (solver.load, peer))
        peer_name = "pydot" if name == "DOT" else "networkx"
        yield [
            name,
            f"{arcs:,}",
            duration(own),
            f"{peer_name}, {duration(theirs)}",
            times(theirs / own),
        ]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = _rows(Path(folder) / "graph")
        table("Reading", ["Format", "Arcs", "`solver.load`", "Peer", "Speed-up"], rows)
