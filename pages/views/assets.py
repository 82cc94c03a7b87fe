"""The scripts and styles that run in the browser. vis-network is the build that pyvis ships."""

from functools import cache
from pathlib import Path

import pyvis

WEB = Path(__file__).with_name("web")
_DRAWING = ("model", "lettering", "overlay", "measures", "pointer", "canvas", "chart")


@cache
def web(*names: str) -> str:
    return "\n".join((WEB / name).read_text(encoding="utf-8") for name in names)


@cache
def canvas_script() -> str:
    """`NetworkCanvas` and `Charts`, which draw from plain JSON and need no server."""
    builds = Path(pyvis.__file__).parent.glob("lib/vis-*/vis-network.min.js")
    library = max(builds).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
    return library + "\n;" + web("player.js", *(f"drawing/{name}.js" for name in _DRAWING))
