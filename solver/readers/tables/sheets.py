"""The sheets of an Excel workbook, as tables."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence

from solver.model.errors import FormatError, LimitError, SensorLabError
from solver.readers.tables.cells import MAX_ROWS, Table, composed


def split_workbook(data: bytes) -> list[Table]:
    """Each visible sheet that has content. A formula counts as its last computed value."""
    import openpyxl  # Slow to import, and most files are not workbooks.

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tables = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()
                    tables.append(Table(sheet.title).fill(_sheet_rows(sheet.values)))
    except SensorLabError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise FormatError("The workbook cannot be read. Save it again as .xlsx or CSV.") from error
    return [table for table in tables if table.rows]


def _sheet_rows(rows: Iterable[Sequence[object]]) -> Iterator[tuple[int, list[str]]]:
    for line, row in enumerate(rows, start=1):
        if line > MAX_ROWS:
            raise LimitError(f"The sheet has over {MAX_ROWS:,} rows, the limit.")
        yield line, ["" if cell is None else composed(str(cell)) for cell in row]
