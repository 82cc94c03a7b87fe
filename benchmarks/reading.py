"""Reading files, against the stock readers."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import pydot

import solver
from benchmarks.measure import duration, table, timed, times


def _write_dot(graph: nx.DiGraph, path: str) -> None:
    Path(path).write_text("digraph {\n" + "".join(f"{u} -> {v};\n" for u, v in graph.edges) + "}")


def _rows(folder: str) -> Iterator[list[str]]:
    formats: dict[str, tuple[int, Callable[..., object], Callable[[str], object]]] = {
        "txt": (1_000_000, partial(nx.write_edgelist, data=False), nx.read_edgelist),
        "graphml": (100_000, nx.write_graphml, nx.read_graphml),
        "gml": (100_000, nx.write_gml, nx.read_gml),
        "dot": (5000, _write_dot, pydot.graph_from_dot_file),
    }
    for suffix, (arcs, write, peer) in formats.items():
        write(
            nx.gnm_random_graph(arcs // 10, arcs, 0, directed=True), path := f"{folder}/g.{suffix}"
        )
        own, theirs = (timed(partial(read, path))[0] for read in (solver.load, peer))
        name = "pydot" if suffix == "dot" else "networkx"
        yield [
            suffix,
            f"{arcs:,}",
            duration(own),
            f"{name}, {duration(theirs)}",
            times(theirs / own),
        ]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table("Reading", ["Format", "Arcs", "`solver.load`", "Peer", "Speed-up"], _rows(folder))
