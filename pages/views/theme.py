"""One colour and one shape for each role and each kind of curve, in light and dark themes.

The colours follow Okabe and Ito's colour-blind-safe palette.
"""

from dataclasses import dataclass

NODE = "#97a1ad"
EDGE = "#7d8793"
LIT = "#e6b000"
PREDICTED = "#85909c"
ACTUAL = "#7a68d8"
BOUND = "#d99100"


@dataclass(frozen=True)
class Mark:
    """`path` is SVG, about 10 units in radius. `symbol` is the same shape in Plotly."""

    name: str
    help: str
    colour: str
    path: str
    symbol: str
    hollow: bool = False


MARKS = {
    "input": Mark(
        "Input",
        "Where the disturbance enters",
        "#c4569b",
        "M-16 0a16 16 0 1 0 32 0a16 16 0 1 0-32 0z",
        "circle-open",
        hollow=True,
    ),
    "placed": Mark("Placed", "A sensor", "#2b8cd8", "M-9-9h18v18h-18z", "square"),
    "attacked": Mark(
        "Attacked",
        "A sensor that was placed and then removed",
        "#d55e00",
        "M-6-11L0-5L6-11L11-6L5 0L11 6L6 11L0 5L-6 11L-11 6L-5 0L-11-6z",
        "x",
    ),
    "surviving": Mark(
        "Surviving",
        "A sensor that was placed and is still there after the attack",
        "#009e73",
        "M0-13L13 0L0 13L-13 0z",
        "diamond",
    ),
}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
