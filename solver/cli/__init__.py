"""The `sensor-lab` command."""

import sys
from collections.abc import Sequence

from solver.cli.serving import serve
from solver.cli.solving import solve_file
from solver.model.errors import SensorLabError


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        return solve_file(arguments[1:]) if arguments[:1] == ["solve"] else serve(arguments)
    except SensorLabError as error:
        print("sensor-lab:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
