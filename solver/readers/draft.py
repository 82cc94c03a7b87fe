"""A graph as a reader found it, before it is interpreted. Every format arrives here."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any

import scipy.sparse as sp

from solver.model import checks
from solver.model.errors import LimitError
from solver.readers.options import fault
from solver.scenario.scenario import MAX_ARCS, MAX_NODES

MAX_RECORDS = MAX_ARCS + MAX_NODES

Attributes = dict[str, Any]


@lru_cache(maxsize=1024)
def key_of(name: str) -> str:
    """A column's or attribute's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def check_counts(text: str, edge: str, node: str = "") -> None:
    """Refuse a text with too many matches of these patterns. Counting is quicker than parsing."""
    for pattern, most, noun in ((edge, MAX_RECORDS, "arcs"), (node, MAX_NODES, "nodes")):
        if pattern and next(islice(re.finditer(pattern, text), most + 100, None), None):
            raise too_many(noun)


def too_many(noun: str) -> LimitError:
    limit = MAX_NODES if noun == "nodes" else MAX_ARCS
    return LimitError(f"The network has over {limit:,} {noun}, the limit.")


@dataclass
class Draft:
    """Nodes by id, and either edges or a `matrix`.

    `two_way` has None for an edge whose direction the file does not give. `columns` holds the
    edges' attributes, by name and then by edge. `settings` are fields of the scenario.
    """

    format: str
    index: dict[str, int] = field(default_factory=dict)
    attributes: dict[int, Attributes] = field(default_factory=dict)
    node_lines: dict[int, int | None] = field(default_factory=dict)
    sources: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    two_way: list[bool | None] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    columns: dict[str, dict[int, Any]] = field(default_factory=dict)
    matrix: sp.csr_array | None = None
    pattern_only: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    likely_weight: str | None = None
    y_up: bool = True
    keep_positions: bool = False
    comma_likely: bool = False

    def node(self, name: str) -> int:
        if (node := self.index.get(name)) is None:
            if len(self.index) == MAX_NODES:
                raise too_many("nodes")
            node = self.index[name] = len(self.index)
        return node

    def declare(self, name: str, attributes: Attributes, line: int | None = None) -> None:
        """A node's own record, of which it may have one."""
        if not name:
            raise fault(line, "a node has no id.")
        if (node := self.node(name)) in self.attributes:
            raise fault(line, f"two nodes have the id {checks.shown(name)}.")
        self.attributes[node], self.node_lines[node] = attributes, line

    def edge(
        self,
        source: str,
        target: str,
        two_way: bool | None,
        attributes: Attributes,
        line: int | None = None,
    ) -> None:
        if (edge := len(self.sources)) == MAX_RECORDS:
            raise too_many("arcs")
        if not source or not target:
            raise fault(line, f"an edge has no {'target' if source else 'source'}.")
        self.sources.append(self.node(source))
        self.targets.append(self.node(target))
        self.two_way.append(two_way)
        self.lines.append(line)
        for name, value in attributes.items():
            self.columns.setdefault(name, {})[edge] = value

    def put_declared_first(self) -> None:
        """For formats that list their nodes: use that order, and refuse an edge to any other."""
        if not self.attributes:
            return
        names = list(self.index)
        for source, target, line in zip(self.sources, self.targets, self.lines, strict=True):
            if source not in self.attributes or target not in self.attributes:
                name = checks.shown(names[target if source in self.attributes else source])
                raise fault(line, f"an edge names the node {name}, which is not listed.")
        new = {old: node for node, old in enumerate(self.attributes)}
        self.index = {names[old]: node for old, node in new.items()}
        self.attributes = {new[old]: value for old, value in self.attributes.items()}
        self.node_lines = {new[old]: line for old, line in self.node_lines.items()}
        self.sources = [new[old] for old in self.sources]
        self.targets = [new[old] for old in self.targets]
