"""An argument parser whose complaints are one line, like any other bad input."""

import argparse
from typing import NoReturn

from solver.model.errors import SensorLabError


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str) -> None:
        # An abbreviation that works today could be ambiguous in a later release.
        super().__init__(prog, description=description, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise SensorLabError(f"{message} (see {self.prog} --help)")
