"""A labelled matrix as people keep it: names in any column, in another case, beside remarks."""

from dataclasses import replace

from solver.model import checks
from solver.readers.numbers import is_number
from solver.readers.options import Log
from solver.readers.tables.cells import Table


def aligned(table: Table, log: Log) -> Table:
    """Such a matrix with its names first and spelt as in its rows. Any other table as it is."""
    for top, head in enumerate(table.rows[:10]):
        if not 3 <= len(table.rows) - top - 1 < len(head):
            continue
        body = [row + [""] * (len(head) - len(row)) for row in table.rows[top + 1 :]]
        if max(map(len, body)) > len(head):
            continue
        keys = [cell.casefold() for cell in head]
        for column in (0, len(body), len(head) - 1):
            names = {row[column].casefold(): row[column] for row in body}
            kept = [i for i, key in enumerate(keys) if i != column and key in names]
            others = sorted(set(range(len(head))) - {column, *kept})
            if (
                len({keys[i] for i in kept}) == len(kept) == len(body)
                and not all(map(is_number, names))
                and not any(is_number(row[i]) for row in body for i in others)
            ):
                for i in others:
                    log.note(f"Skipped the column {checks.shown(head[i])}, which has no numbers.")
                rows = [["", *(names[keys[i]] for i in kept)]]
                rows += [[row[column], *(row[i] for i in kept)] for row in body]
                return replace(table, rows=table.rows[:top] + rows)
    return table
