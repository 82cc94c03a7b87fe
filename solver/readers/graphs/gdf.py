"""GDF, from GUESS and Gephi: a table of nodes after `nodedef>`, and of edges after `edgedef>`."""

import csv

from solver.model.attributes import truth_of
from solver.readers.draft import Draft
from solver.readers.limits import MAX_ATTRIBUTES, MAX_RECORDS, check_count
from solver.readers.options import Log, fault
from solver.readers.source import Source


def read_gdf(source: Source, log: Log) -> Draft:
    check_count(source.text.count("\n"), MAX_RECORDS + 100, "lines")
    draft, section, names = Draft("GDF"), "", list[str]()
    for line, content in enumerate(map(str.strip, source.text.split("\n")), start=1):
        if not content or content[0] == "#":
            continue
        check_count(content.count(","), 10 * MAX_ATTRIBUTES, "columns")
        if content[:8].lower() in ("nodedef>", "edgedef>"):
            section = content[:4].lower()
            names = ["".join(cell.split()[:1]) for cell in _cells(content[8:], line)]
            continue
        cells = _cells(content, line)
        if len(cells) > len(names):
            raise fault(line, f"the row has {len(cells)} cells, but {len(names)} are defined.")
        ends = 1 if section == "node" else 2
        values = {
            name: cell for name, cell in zip(names[ends:], cells[ends:], strict=False) if cell
        }
        if section == "node":
            draft.declare(cells[0], values, line)
        else:
            directed = truth_of(values.pop("directed", ""))
            two_way = None if directed is None else not directed
            draft.edge(cells[0], "".join(cells[1:2]), two_way, values, line)
    draft.put_declared_first()
    return draft


def _cells(content: str, line: int) -> list[str]:
    quote = "'" if content.startswith("'") or ",'" in content.replace(", ", ",") else '"'
    try:
        row = next(csv.reader([content], quotechar=quote, skipinitialspace=True), [])
    except csv.Error:
        raise fault(line, "a cell is too long.") from None
    return [cell.strip() for cell in row]
