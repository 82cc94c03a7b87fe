"""Delimited text and worksheets, as rows of trimmed text cells with their line numbers."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from unicodedata import normalize

from solver.model.errors import FormatError, LimitError, SensorLabError
from solver.readers.limits import MAX_RECORDS, check_counts
from solver.readers.numbers import is_number
from solver.readers.options import fault
from solver.scenario.scenario import MAX_ARCS

_MAX_ROWS = MAX_RECORDS + 100
_MAX_CELLS = 30_000_000
_SAMPLE = 200
_NETWORKX_DATA = re.compile(r" \{(?:'[^{}\n]*)?\} *$", re.M)
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})\s]+)")


@dataclass
class Table:
    """Empty rows, empty cells at a row's end and empty columns at the left are gone."""

    name: str
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    comma_likely: bool = False

    @property
    def count(self) -> int:
        return len(self.rows)

    def fill(self, rows: Iterable[tuple[int, Sequence[str]]]) -> "Table":
        cells = 0
        for line, row in rows:
            if (cells := cells + len(row) + 1) > _MAX_CELLS or len(self.rows) > _MAX_ROWS:
                raise LimitError(f"The table is too large: the limit is {MAX_ARCS:,} arcs.")
            trimmed = list(map(str.strip, row))
            while trimmed and not trimmed[-1]:
                trimmed.pop()
            if trimmed:
                self.rows.append(trimmed)
                self.lines.append(line)
        if self.rows and not any(row[0] for row in self.rows):
            margin = min(next(i for i, cell in enumerate(row) if cell) for row in self.rows)
            self.rows = [row[margin:] for row in self.rows]
        return self


def composed(text: str) -> str:
    """macOS may write "é" as two characters, and one name must not become two nodes."""
    return normalize("NFC", text)


def split_text(text: str) -> Table:
    if (count := text.count("\n")) > _MAX_ROWS:
        check_counts(text, r"\n[^\s,;#%]")
    if count > 3 * _MAX_ROWS:
        raise LimitError(f"The table is too large: the limit is {MAX_ARCS:,} arcs.")
    lines = _NETWORKX_DATA.sub(_weight_only, composed(text)).split("\n")
    if hint := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0]):
        delimiter, lines[0] = hint[1], ""
    else:
        data = (line for line in lines if line.strip() and not _is_comment(line, ",;\t"))
        delimiter = _delimiter([line[:5000] for line in islice(data, _SAMPLE)])
    if delimiter in '"\n':
        raise fault(1, "a quotation mark cannot separate cells.")
    name = {"\t": "TSV", " ": "text"}.get(delimiter, "CSV")
    table = Table(name, comma_likely=delimiter == ";")
    return table.fill(_rows(lines, delimiter, table.comments))


def _weight_only(match: re.Match[str]) -> str:
    weight = _NETWORKX_WEIGHT.search(match[0])
    return f" {weight[1]}" if weight else ""


def _is_comment(line: str, delimiters: str) -> bool:
    """In delimited text, "#kalman,#filter" is an edge between two hashtags."""
    line = line.lstrip()
    if line[:1] not in ("#", "%"):
        return False
    return delimiters == " " or line[1:2] in " \t#%" or not any(d in line for d in delimiters)


def _delimiter(sample: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in sample]
    share = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    best = max(share, key=share.__getitem__)
    words = [line.split() for line in bare]
    spaced = sum(len(line) > 1 for line in words)
    if 2 * share[best] < len(bare) and share[best] < spaced:
        return " "
    commas = [word for line in words for word in line if "," in word]
    decimal = all(is_number(word) and re.fullmatch(r"[^,.]*\d,\d[^,.]*", word) for word in commas)
    if best == "," and decimal and spaced == len(bare) and max(map(len, words), default=0) > 2:
        return " "
    # Columns lined up by eye mix tabs with spaces.
    if best == "\t" and (share[best] < spaced or any("\t\t" in line.strip() for line in bare)):
        widths = {len(line) for line in words}
        if len(widths) == 1 and len({line.count("\t") for line in bare}) > 1:
            return " "
    return best


def _rows(lines: list[str], delimiter: str, comments: list[str]) -> Iterator[tuple[int, list[str]]]:
    def content() -> Iterator[str]:
        for line in lines:
            if ("#" in line or "%" in line) and _is_comment(line, delimiter):
                comments.append(line.strip())
                line = ""
            elif delimiter == " ":
                line = line.replace("\t", " ").replace("\xa0", " ").partition(" # ")[0].strip()
            elif '" ' in line:
                line = re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', line)
            yield line + "\n"

    reader = csv.reader(content(), delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for row in reader:
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        cause = (
            "a cell is too long" if "limit" in str(error) else "a quotation mark is out of place"
        )
        raise fault(start, f"{cause}, or a quotation is not closed.") from None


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
        if line > _MAX_ROWS:
            raise LimitError(f"The sheet has over {_MAX_ROWS:,} rows, the limit.")
        yield line, ["" if cell is None else composed(str(cell)) for cell in row]
