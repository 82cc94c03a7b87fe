"""A table with one edge a row."""

import re
from dataclasses import dataclass

from solver.model import checks
from solver.readers.draft import Draft, key_of
from solver.readers.numbers import is_number
from solver.readers.options import Log, fault
from solver.readers.tables.cells import Table
from solver.readers.vocabulary import NOT_WEIGHTS, WEIGHT_NAMES

_SOURCE = re.compile(r"(source|src|from|origin|tail|start|sender|parent)(node|vertex)?(id|name)?")
_TARGET = re.compile(
    r"(target|tgt|dst|dest|destination|to|head|end|receiver|child)(node|vertex)?(id|name)?"
)
_TWO_WAY = {"undirected": True, "mutual": True, "directed": False}
_DIRECTED = {"true": False, "1": False, "yes": False, "false": True, "0": True, "no": True}
_HEADERS = {True: "Take the first row as a header", False: "Take the first row as an edge"}


@dataclass(frozen=True)
class Header:
    """`start` is the first row of edges. `names` is empty if the table has no header."""

    start: int
    names: list[str]
    source: int = 0
    target: int = 1


def named_header(table: Table) -> Header | None:
    """A row near the top, or else the last comment above it, that names a source and a target."""
    candidates = [(index + 1, row) for index, row in enumerate(table.rows[:10])]
    for comment in table.comments[: table.lines[0] - 1][-1:]:
        if len(names := re.split(r"[\s,;]+", comment.strip("#% \t"))) == len(table.rows[0]):
            candidates.append((0, names))
    for start, names in candidates:
        source, target = (_column(names, pattern) for pattern in (_SOURCE, _TARGET))
        if source is None or target is None:
            continue
        # Nodes may be called "start" and "end": a header has no number, and is not an edge's end.
        others = (row for index, row in enumerate(table.rows[:1000]) if index != start - 1)
        ends = {names[source], names[target]}
        reused = any(len(ends.intersection(row)) == 1 for row in others)
        usual = (key_of(names[source]), key_of(names[target])) == ("source", "target")
        if not any(map(is_number, names)) and (not reused or (usual and start <= 1)):
            return Header(start, names, source, target)
    return None


def _column(names: list[str], pattern: re.Pattern[str]) -> int | None:
    found = [index for index, name in enumerate(names) if pattern.fullmatch(key_of(name))]
    preferred = (index for index in found if key_of(names[index]) in ("source", "target"))
    return next(preferred, found[0] if found else None)


def stated_direction(table: Table) -> bool | None:
    """Whether SNAP's or KONECT's opening comments say that edges are two-way."""
    for comment in map(str.lower, table.comments[:10]):
        if re.match(r"%\s*(sym|bip)\b", comment) or re.search(r"\bundirected\b", comment):
            return True
        if re.match(r"%\s*asym\b", comment) or re.search(r"\bdirected\b", comment):
            return False
    return None


def read_edges(table: Table, log: Log, *, lone_nodes: bool = False) -> Draft:
    """With `lone_nodes`, a row of one name is a node without edges."""
    draft = Draft(f"edge list ({table.name})", comma_likely=table.comma_likely)
    header = None if log.options.header is False else named_header(table)
    header = header or _guessed_header(table, log, titles=not lone_nodes)
    if (skipped := header.start - bool(header.names)) > 0:
        log.note(f"Skipped the text above line {table.lines[skipped]}.")
    body = list(zip(table.rows[header.start :], table.lines[header.start :], strict=True))
    width = len(header.names) or max((len(row) for row, _ in body[:1]), default=2)
    names = header.names or [f"column {index + 1}" for index in range(max(width, 3))]
    _refuse_repeats(names, table.lines[max(header.start - 1, 0)])
    others = {i: name for i, name in enumerate(names) if i not in (header.source, header.target)}
    default, kind = stated_direction(table), _direction_column(names, body)
    # KONECT numbers the two sides of a bipartite network separately.
    sides = ("L", "R") if re.match(r"%\s*bip\b", "".join(table.comments[:1])) else ("", "")
    for row, line in body:
        if len(row) == 1 and lone_nodes:
            draft.node(row[0])
            continue
        if row == header.names:
            log.note("Skipped a repeat of the header.")
            continue
        if len(row) > len(names):
            raise fault(
                line,
                f"the row has {len(row)} cells, but {len(names)} were expected. Put quotation "
                "marks around a name or number that holds the separator.",
            )
        row = row + [""] * (len(names) - len(row))
        two_way = default
        if kind and (word := row[kind[0]].lower()):
            if word not in kind[1]:
                raise fault(line, f"the direction {checks.shown(row[kind[0]])} is not known.")
            two_way = kind[1][word]
        cells = {name: row[index] for index, name in others.items() if row[index]}
        source, target = row[header.source], row[header.target]
        draft.edge(source and sides[0] + source, target and sides[1] + target, two_way, cells, line)
    draft.likely_weight = _likely_weight(draft, table, bool(header.names))
    return draft


def _guessed_header(table: Table, log: Log, *, titles: bool) -> Header:
    rows = table.rows
    start = next((i for i, row in enumerate(rows[:10]) if len(row) > 1), 0) if titles else 0
    first, rest = rows[start], rows[start + 1 : start + 1000]
    is_header = log.options.header
    if is_header is None:
        over_numbers = (
            not is_number(cell) and all(is_number(row[i]) for row in rest if row[i : i + 1] > [""])
            for i, cell in enumerate(first)
            if sum(len(row) > i for row in rest) > (i < 2)
        )
        keys = [key_of(cell) for cell in first[:2]]
        paired = re.fullmatch(r"(\D{4,})[1a] \1[2b]|u v|i j", " ".join(keys))
        reused = any(set(first[:2]).intersection(row[:2]) for row in rest)
        alone = not rest and len(first) > 2 and not is_number(first[2])
        is_header = not reused and (bool(paired) or alone or any(over_numbers))
    if len(first) > 1 and not any(map(is_number, first)) and (is_header or len(first) == 2):
        log.note(f"The first row was taken as {'a header' if is_header else 'an edge'}.")
        log.offer("header", _HEADERS, is_header)
    elif log.options.header is not None:
        log.offer("header", _HEADERS, is_header)
    if is_header and (len(first) < 2 or "weight" in map(key_of, first[:2])):
        raise fault(table.lines[start], "the header needs a source and a target column.")
    return Header(start + 1, first) if is_header else Header(start, [])


def _refuse_repeats(names: list[str], line: int) -> None:
    keys = [key_of(name) for name in names]
    for key in ("source", "target", *WEIGHT_NAMES):
        if keys.count(key) > 1:
            raise fault(line, f"two columns are named {key!r}.")


def _direction_column(
    names: list[str], body: list[tuple[list[str], int]]
) -> tuple[int, dict[str, bool]] | None:
    for index, key in enumerate(map(key_of, names)):
        words = _DIRECTED if key == "directed" else _TWO_WAY
        cells = (row[index].lower() for row, _ in body[:100] if len(row) > index)
        if key in ("type", "directed", "direction") and any(cell in words for cell in cells):
            return index, words
    return None


def _likely_weight(draft: Draft, table: Table, has_header: bool) -> str | None:
    if not has_header:
        unweighted = any(re.match(r"%.*\bunweighted\b", line) for line in table.comments[:1])
        cells = list(draft.edges.columns.get("column 3", {}).values())[:100]
        return "column 3" if any(map(is_number, cells)) and not unweighted else None
    numeric = [
        name
        for name, cells in draft.edges.columns.items()
        if key_of(name) not in (*NOT_WEIGHTS, "directed", "year", "date", "row", "no")
        and all(map(is_number, cells.values()))
    ]
    return numeric[0] if len(numeric) == 1 else None
