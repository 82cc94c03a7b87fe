"""Graphviz's DOT. It is parsed here because pydot is too slow for files of the size we accept."""

import re
from itertools import pairwise

from solver.readers.draft import Attributes, Draft
from solver.readers.graphs.tokens import Tokens
from solver.readers.limits import check_counts, check_depth
from solver.readers.options import Log, fault
from solver.readers.source import Source

_TOKEN = re.compile(
    r"(?P<skip>\s+|//[^\n]*|#[^\n]*|/\*.*?\*/)|(?P<arrow>->|--)|(?P<mark>[{}\[\];,=:+])"
    r'|(?P<string>"(?:[^"\\]++|\\.)*+")|(?P<html><(?:[^<>]++|<[^<>]*+>)*+>)'
    r"|(?P<word>-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\w)|[\w\u00a1-\U0010ffff]+)",
    re.S,
)


def read_dot(source: Source, log: Log) -> Draft:
    text = source.text
    check_counts(text, "->|--(?!-)")
    return _Parser(Tokens(text, _TOKEN)).graph()


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.draft = tokens, Draft("DOT")
        self.directed = False

    def graph(self) -> Draft:
        tokens, draft = self.tokens, self.draft
        self._keyword("strict")
        self.directed = self._keyword("digraph")
        if not self.directed and not self._keyword("graph"):
            raise tokens.unexpected("graph or digraph")
        self._block({"node": {}, "edge": {}}, 1)
        tokens.skip(";")
        if tokens.kind != "end":
            raise fault(
                tokens.line, "text follows the graph. Save each graph in a file of its own."
            )
        for name, node in draft.index.items():
            attributes = draft.attributes[node]
            label = attributes.pop("label", "").replace("\\N", name)
            attributes["label"] = " ".join(re.sub(r"\\[nlr]", " ", label).split())
            if len(point := attributes.get("pos", "").rstrip("!").split(",")) > 1:
                attributes["x"], attributes["y"] = point[:2]
        return draft

    def _keyword(self, word: str) -> bool:
        if found := self.tokens.kind == "word" and self.tokens.text.lower() == word:
            self.tokens.take()
        return found

    def _block(self, outer: dict[str, Attributes], depth: int) -> list[str]:
        """An optional name and statements in braces. Returns the nodes that they mention."""
        check_depth(depth)
        tokens, mentioned = self.tokens, dict[str, None]()
        defaults = {kind: dict(values) for kind, values in outer.items()}
        if tokens.kind != "mark":
            self._name()
        if not tokens.skip("{"):
            raise tokens.unexpected("{")
        while not tokens.skip("}"):
            if kind := next((k for k in ("node", "edge", "graph") if self._keyword(k)), None):
                defaults.get(kind, {}).update(self._attributes())
            elif not tokens.skip(";"):
                mentioned.update(dict.fromkeys(self._statement(defaults, depth)))
        return list(mentioned)

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        tokens, line = self.tokens, self.tokens.line
        groups = [self._group(defaults, depth)]
        while tokens.kind == "arrow":
            if (tokens.text == "->") != self.directed:
                raise tokens.unexpected("-> in a digraph" if self.directed else "-- in a graph")
            tokens.take()
            groups.append(self._group(defaults, depth))
        attributes = self._attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self.draft.attributes[self.draft.index[name]].update(attributes)
        attributes = defaults["edge"] | attributes
        way = attributes.get("dir", "forward") if self.directed else "both"
        for sources, targets in pairwise(groups):
            for source in sources:
                for target in targets:
                    ends = (target, source) if way == "back" else (source, target)
                    self.draft.edge(*ends, way in ("both", "none"), attributes, line)
        return [name for group in groups for name in group]

    def _group(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        tokens, names = self.tokens, list[str]()
        if self._keyword("subgraph") or (tokens.kind, tokens.text) == ("mark", "{"):
            return self._block(defaults, depth + 1)
        while not names or tokens.skip(","):
            line, name = tokens.line, self._name()
            if tokens.skip("="):
                self._name()
                break
            while tokens.skip(":"):  # A port is a place on the node.
                self._name()
            if name not in self.draft.index:
                self.draft.declare(name, dict(defaults["node"]), line)
            names.append(name)
        return names

    def _attributes(self) -> Attributes:
        tokens, found = self.tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                name = self._name()
                found[name] = self._name() if tokens.skip("=") else "true"
                tokens.skip(",")
                tokens.skip(";")
        return found

    def _name(self) -> str:
        tokens = self.tokens
        if tokens.kind == "word":
            return tokens.take()
        if tokens.kind == "html":
            return " ".join(re.sub("<[^<>]*>", " ", tokens.take()[1:-1]).split())
        parts: list[str] = []
        while not parts or tokens.skip("+"):
            if tokens.kind != "string":
                raise tokens.unexpected("a name")
            parts.append(tokens.take()[1:-1].replace("\\\n", "").replace('\\"', '"'))
        return "".join(parts)
