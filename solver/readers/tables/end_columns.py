"""Which two columns hold the edges' ends: by the user's word, their names, or their values."""

import re
from itertools import combinations

from solver.model import checks
from solver.model.attributes import key_of
from solver.model.errors import FormatError
from solver.readers.numbers import is_fraction, is_number
from solver.readers.options import Log
from solver.readers.tables.headers import Header, is_running
from solver.readers.vocabulary import WEIGHT_NAMES, node_key

Pair = tuple[int, int]

NEIGHBOURS = {"neighbours": "Each row is a node and its neighbours"}
_MOST_TRIED = 30
_NO_END = {*WEIGHT_NAMES, "length", "distance", "cost", "flow", "capacity", "count", "time", "year"}
_ROW_NAMES = re.compile(r"(edge|link|line|pipe|branch|arc|row)?(id|no|nr|number|index|name)?")
_RELATIONS = {"pp", "pd", "interacts with", "to", "->", "-", "--"}


def ends_of(header: Header, names: list[str], sample: list[list[str]], log: Log) -> Pair:
    """`sample` has the first rows. Raises, with the keywords that settle it, where in doubt."""
    columns = [[row[i] if i < len(row) else "" for row in sample] for i in range(len(names))]
    source, target = (_chosen(name, names) for name in (log.options.source, log.options.target))
    if source is None and target is None:
        if header.pairs:
            return _by_names(header.pairs, names, columns)
        return _by_values(bool(header.names), names, columns, log) if sample else (0, 1)
    partners = [*header.pairs, *[(0, 1)] * (len(names) == 2)]
    known = source if target is None else target
    other = next((sum(pair) - known for pair in partners if known in pair), None)
    source, target = (other if end is None else end for end in (source, target))
    if source is None or target is None or source == target:
        raise FormatError("Give both source= and target=, as two different columns.")
    return source, target


def _chosen(wanted: str | None, names: list[str]) -> int | None:
    if wanted is None:
        return None
    for same in (str, key_of, node_key):
        if same(wanted) in (keys := list(map(same, names))):
            return keys.index(same(wanted))
    if (number := re.fullmatch(r"(?:column ?)?([1-9][0-9]{0,3})", wanted, re.I)) and int(
        number[1]
    ) <= len(names):
        return int(number[1]) - 1
    raise FormatError(f"The table has no column {checks.shown(wanted)}; it has {_listed(names)}.")


def _listed(names: list[str]) -> str:
    return ", ".join(map(checks.shown, names[:10])) + ", …" * (len(names) > 10)


def _doubt(cause: str, names: list[str]) -> FormatError:
    return FormatError(
        f"It is not clear which columns hold an edge's ends: {cause}. Name them with source= and "
        f"target=, from {_listed(names)}."
    )


def _by_names(pairs: list[Pair], names: list[str], columns: list[list[str]]) -> Pair:
    """Of several named pairs, such as ids and names, one that tells all the others."""

    def cells(pair: Pair) -> list[str]:
        return columns[pair[0]] + columns[pair[1]]

    def tells(pair: Pair, other: Pair) -> bool:
        return len(set(zip(cells(pair), cells(other), strict=True))) == len(set(cells(pair)))

    def alike(pair: Pair) -> bool:
        return sum(map(is_number, cells(pair))) in (0, len(cells(pair)))

    # Of source_id, target_id, source_name and target_name, no column serves in two pairs.
    apart: list[Pair] = []
    for pair in sorted(pairs, key=lambda pair: (not alike(pair), pair)):
        apart += [pair] * all(set(pair).isdisjoint(other) for other in apart)
    for pair in sorted(apart):
        if all(tells(pair, other) for other in apart):
            return pair
    raise _doubt("several pairs are named like a source and a target", names)


def _by_values(has_header: bool, names: list[str], columns: list[list[str]], log: Log) -> Pair:
    """Ends are two columns of ids that have some in common, as no other two do."""
    rows, values = len(columns[0]), [set(cells) - {""} for cells in columns[:_MOST_TRIED]]
    numeric = [all(map(is_number, cells)) for cells in values]
    used = [i for i, cells in enumerate(values) if cells]

    def shared(pair: Pair) -> bool:
        return not values[pair[0]].isdisjoint(values[pair[1]])

    def may_be_an_end(i: int) -> bool:
        measured = any(map(is_fraction, values[i])) and numeric[i]
        if measured and not (i < 2 and shared((0, 1)) and len(used) < 4):
            return False
        if has_header and len(used) > 2:
            counts = len(values[i]) == rows and _ROW_NAMES.fullmatch(key_of(names[i]))
            return not (counts and i == 0) and node_key(names[i]) not in _NO_END
        return True

    possible = [i for i in used if may_be_an_end(i) and (i < 2 or all(columns[i]))]
    joined = [pair for pair in combinations(possible, 2) if shared(pair)]
    further = [i for i in used[2:] if not numeric[i]]
    spread = any(shared((1, i)) for i in further) and not is_running(columns[0])
    if spread and not has_header and any(shared((0, i)) for i in [1, *further]):
        log.offer("table", NEIGHBOURS)
        raise FormatError(
            "Nodes stand in more than two columns. If each row is a node and its neighbours, say "
            'table="neighbours". If it is an edge, name the columns of its ends, such as '
            'source="column 1" and target="column 2".'
        )
    # Whole weights are bound to meet the ids, so they are no evidence against the first two.
    if (0, 1) in joined and not (has_header and is_running(columns[0]) and len(joined) > 1):
        joined = [pair for pair in joined if pair == (0, 1) or not numeric[pair[1]]]
    elif not has_header and possible[:2] == [0, 1] and all(numeric):
        joined = (
            [(1, 2)] if is_running(columns[0]) and joined == [(1, 2)] and rows > 3 else [(0, 1)]
        )
    if len(joined) > 1:
        worded = [pair for pair in joined if not numeric[pair[0]]]
        joined = worded or joined
    if len(joined) == 1:
        return joined[0]
    if joined:
        raise _doubt("more than two columns have values in common", names)
    return _without_overlap(possible, values, numeric, rows, names)


def _without_overlap(
    possible: list[int], values: list[set[str]], numeric: list[bool], rows: int, names: list[str]
) -> Pair:
    """A star, or a network of two kinds of nodes, whose ends can only stand out by their form."""
    if len(possible) == 3 and values[1] <= _RELATIONS:
        return 0, 2
    worded = [i for i in possible if not numeric[i]]
    if len(worded) > 2 and worded[:2] == [0, 1]:
        # Beside two columns of names, a few words that repeat say what kind each edge is.
        few = max(min(max(len(values[0]), len(values[1])) - 1, rows / 2), rows == 1)
        worded = [i for i in worded if i < 2 or len(values[i]) > few]
    if len(worded) == 2 and worded[1] == worded[0] + 1:
        return worded[0], worded[1]
    if len(possible) == 2 and possible[1] == possible[0] + 1:
        first, second = possible
        if numeric[first] == numeric[second] or max(len(values[first]), rows == 1) < rows:
            return first, second
        raise _doubt("the rows look like names, each with a number", names)
    if len(possible) < 2:
        raise _doubt("no two columns hold names or ids", names)
    raise _doubt("no two columns are named like from and to, or have values in common", names)
