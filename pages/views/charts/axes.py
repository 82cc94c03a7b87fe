"""What all charts share: their frame, and an axis that can show 0, ∞ and 300 decades."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pages.views.theme import MARKS
from solver.model.phrases import figure, shortened

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def chart(
    traces: Sequence[Any],
    title: str,
    x: dict[str, Any],
    y: dict[str, Any],
    height: int = 320,
    **layout: Any,
) -> go.Figure:
    x, y = (axis | {"title": axis.get("title", {}) | {"standoff": 6}} for axis in (x, y))
    frame = {
        "title": {
            "text": title,
            "font": {"size": 15},
            "x": 0,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 6},
        },
        "xaxis": {"zeroline": False, "automargin": True, **x},
        "yaxis": {"zeroline": False, "automargin": True, **y},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 34, "b": 10},
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "x": 0,
            "traceorder": "normal",
        },
        "template": "none",
        "dragmode": False,
    }
    return go.Figure(list(traces), frame | layout)


def plain_text(label: str) -> str:
    """Plotly reads a few HTML tags in any text."""
    return escape(shortened(label, 24), quote=False)


def marker(role: str, size: int) -> dict[str, Any]:
    return {"symbol": MARKS[role].symbol, "color": MARKS[role].colour, "size": size}


class Scale:
    """Linear, or logarithmic if the values span decades. ∞ and 0 then get rows of their own."""

    def __init__(self, values: Iterable[float], *, from_zero: bool = True) -> None:
        every = np.fromiter(values, float)
        sizes = every[np.isfinite(every) & (every > 0)]
        low, high = (float(sizes.min()), float(sizes.max())) if len(sizes) else (1.0, 1.0)
        self.logarithmic = high > 200 * low
        self.ticks: dict[float, str] = {}
        if self.logarithmic:
            first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
            decades = math.ceil((last - first) / 6)
            self.ticks = {
                power: power_of_ten(power) for power in range(first, last + decades, decades)
            }
            step: float = decades
            self.zero: float = first - step
            if (every == 0).any():
                self.ticks[self.zero] = "0"
        else:
            start = 0.0 if from_zero or (every == 0).any() or high - low < 1e-3 * high else low
            step = _round_step((high - start) / 5)
            for index in range(math.floor(start / step), math.ceil(high / step - 1e-9) + 1):
                self.ticks[index * step] = figure(index * step, 5)
        self.infinity = max(self.ticks) + step
        if np.isinf(every).any():
            self.ticks[self.infinity] = "∞"

    def place(self, value: float) -> float | None:
        if not math.isfinite(value):
            return self.infinity if value > 0 else None
        if not self.logarithmic:
            return value
        return math.log10(value) if value > 0 else self.zero

    def line(
        self, name: str, x: Sequence[Any], values: Sequence[float], **style: Any
    ) -> dict[str, Any]:
        """A scatter trace whose hover gives the true values."""
        return {
            "type": "scatter",
            "name": name,
            "x": list(x),
            "y": [self.place(value) for value in values],
            "text": [figure(value) for value in values],
            "hovertemplate": "%{text}",
            **style,
        }

    def axis(self, title: str) -> dict[str, Any]:
        low, high = min(self.ticks), max(self.ticks)
        return {
            "title": {"text": title + " (log scale)" * self.logarithmic},
            "tickvals": list(self.ticks),
            "ticktext": list(self.ticks.values()),
            "range": [low - (high - low) / 18, high + (high - low) / 18],
        }


def power_of_ten(power: int) -> str:
    return f"{10.0**power:g}" if abs(power) < 4 else "10" + str(power).translate(_RAISED)


def _round_step(rough: float) -> float:
    unit = 10.0 ** math.floor(math.log10(max(rough, 1e-300)))
    return next((unit * factor for factor in (1, 2, 5) if unit * factor >= rough), unit * 10)
