"""Pajek's .net: arcs, edges, their list forms and matrices, in any number of sections."""

import re

from solver.model import checks
from solver.readers.draft import Draft
from solver.readers.limits import check_counts
from solver.readers.numbers import is_number
from solver.readers.options import Log, fault
from solver.readers.source import Source
from solver.scenario.scenario import check_size

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def read_pajek(source: Source, log: Log) -> Draft:
    text = source.text
    check_counts(text, r"\n[ \t]*\d+[ \t]+\d")
    draft, section, row = Draft("Pajek", y_up=False), "", 0
    for line, content in enumerate(text.split("\n"), start=1):
        if not (content := content.strip()) or content[0] in "%#":
            continue
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        if content[0] == "*":
            section, row = words[0][1:].lower(), 0
            if section in ("partition", "vector", "permutation", "cluster") and draft.index:
                log.note(f"Everything from *{section} on line {line} was skipped.")
                break
            if section == "vertices":
                _declare_vertices(draft, words, line)
            elif section not in (*_LINKS, "network"):
                raise fault(line, f"the section {checks.shown(words[0])} is not known.")
        elif section == "vertices":
            _describe_vertex(draft, words, line)
        elif section in _LINKS:
            _add_links(draft, section, words, row := row + 1, line)
        else:
            raise fault(line, "expected *Vertices.")
    return draft


def _declare_vertices(draft: Draft, words: list[str], line: int) -> None:
    if draft.index:
        raise fault(line, "a second network begins. Save each in a file of its own.")
    if len(words) < 2 or not re.fullmatch("[0-9]{1,18}", words[1]):
        raise fault(line, "*Vertices must be followed by their number.")
    check_size(int(words[1]), 0)
    for number in range(1, int(words[1]) + 1):
        draft.node(str(number))


def _vertex(draft: Draft, word: str, line: int) -> str:
    if (name := word.lstrip("0")) not in draft.index:
        found = checks.shown(word)
        raise fault(line, f"expected a vertex from 1 to {len(draft.index)}; found {found}.")
    return name


def _describe_vertex(draft: Draft, words: list[str], line: int) -> None:
    attributes = dict(zip(["label"], words[1:], strict=False))
    if len(words) > 3 and all(map(is_number, words[2:4])):
        attributes["x"], attributes["y"] = words[2:4]
    draft.declare(_vertex(draft, words[0], line), attributes, line)


def _add_links(draft: Draft, section: str, words: list[str], row: int, line: int) -> None:
    two_way = section.startswith("edges")
    if section == "matrix":
        if len(words) != len(draft.index):
            raise fault(line, f"expected {len(draft.index)} entries; found {len(words)}.")
        source = _vertex(draft, str(row), line)
        for column, word in enumerate(words, start=1):
            if word.strip("0."):
                draft.edge(source, str(column), False, {"weight": word}, line)
        return
    source, listing = _vertex(draft, words[0], line), section.endswith("list")
    if not listing and len(words) < 2:
        raise fault(line, "an edge has no target.")
    weighted = not listing and len(words) > 2 and is_number(words[2])
    for word in words[1:] if listing else words[1:2]:
        weight = {"weight": words[2]} if weighted else {}
        draft.edge(source, _vertex(draft, word, line), two_way, weight, line)
