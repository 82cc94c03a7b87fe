"""GML. Unlike networkx's reader, this takes repeated edges and labels, and any script."""

import html
import re

from solver.model.errors import FormatError
from solver.readers.draft import ONE_WAY, TWO_WAY, Attributes, Draft
from solver.readers.graphs.tokens import Tokens, token_pattern
from solver.readers.limits import MAX_ATTRIBUTES, check_count, check_counts, check_depth
from solver.readers.options import Log, fault
from solver.readers.source import Source

_TOKEN = token_pattern(r"\s+|#[^\n]*", mark=r"[\[\]]", string=r'"[^"]*"', word=r'[^\s\[\]"]+')
_MAX_OTHERS = 100_000
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


def read_gml(source: Source, log: Log) -> Draft:
    text = source.text
    check_counts(text, r"edge\s*\[", r"node\s*\[")
    tokens, draft, graphs = Tokens(text, _TOKEN), Draft("GML", y_up=False), 0
    while tokens.kind != "end":
        if _key(tokens) == "graph" and tokens.skip("["):
            if (graphs := graphs + 1) > 1:
                raise fault(tokens.line, "a second graph begins. Save each in a file of its own.")
            _graph(tokens, draft)
        else:
            _value(tokens, 1)
    if not graphs:
        raise FormatError("The GML file has no graph [ … ].")
    draft.put_declared_first()
    return draft


def _graph(tokens: Tokens, draft: Draft) -> None:
    directed, others = False, 0
    while not tokens.skip("]"):
        key, line, value = _key(tokens), tokens.line, _value(tokens, 2)
        if key == "directed":
            directed = str(value).lower() in ("1", "true")
        elif key in ("node", "edge"):
            if not isinstance(value, dict):
                raise fault(line, f"expected [ after {key}.")
            flat: Attributes = {name: cell for name, cell in value.items() if isinstance(cell, str)}
            if key == "edge":
                draft.edge(flat.pop("source", ""), flat.pop("target", ""), None, flat, line)
                continue
            if isinstance(graphics := value.get("graphics"), dict):
                flat = {axis: graphics.get(axis) for axis in "xy"} | flat
            draft.declare(flat.pop("id", None) or flat.get("label") or "", flat, line)
        else:
            check_count(others := others + 1, _MAX_OTHERS, "entries that are not nodes or edges")
    draft.edges.ways[:] = ONE_WAY if directed else TWO_WAY


def _key(tokens: Tokens) -> str:
    if tokens.kind != "word" or not (tokens.text[0].isalpha() or tokens.text[0] == "_"):
        raise tokens.unexpected("a key or ]")
    return tokens.take().lower()


def _value(tokens: Tokens, depth: int) -> str | Attributes:
    check_depth(depth)
    if tokens.skip("["):
        record: Attributes = {}
        while not tokens.skip("]"):
            key = _key(tokens)
            record[key] = tokens.take() if tokens.kind == "word" else _value(tokens, depth + 1)
            check_count(len(record), MAX_ATTRIBUTES, "attributes of one node or edge")
        return record
    if tokens.kind == "string":
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), tokens.take()[1:-1])
    if tokens.kind != "word":
        raise tokens.unexpected("a value")
    return tokens.take()
