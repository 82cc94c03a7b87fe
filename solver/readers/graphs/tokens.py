"""A cursor over the tokens of GML or DOT text, which knows its line."""

import re

from solver.model import checks
from solver.model.errors import FormatError
from solver.readers.options import fault


class Tokens:
    """`kind` is the name of the pattern's group that matched, and "end" after the last token.

    Matches of a group named `skip` are passed over.
    """

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self.source, self.pattern = text, pattern
        self.kind = self.text = ""
        self.line, self.start, self.end = 1, 0, 0
        self.take()

    def take(self) -> str:
        """The present token's text; the cursor moves on."""
        taken, self.kind = self.text, "skip"
        while self.kind == "skip":
            self.line += self.source.count("\n", self.start, self.end)
            self.start = self.end
            if found := self.pattern.match(self.source, self.end):
                self.kind, self.text, self.end = found.lastgroup or "", found[0], found.end()
            elif self.end == len(self.source):
                self.kind, self.text = "end", ""
            else:
                character = checks.shown(self.source[self.end])
                raise fault(self.line, f"{character} is out of place, or is never closed.")
        return taken

    def skip(self, mark: str) -> bool:
        if found := self.kind == "mark" and self.text == mark:
            self.take()
        return found

    def unexpected(self, wanted: str) -> FormatError:
        found = "the end of the file" if self.kind == "end" else checks.shown(self.text)
        return fault(self.line, f"expected {wanted}; found {found}.")
