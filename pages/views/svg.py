"""The network as an SVG image for slides."""

import re
from html import escape

import numpy as np

from pages.views.picture import Picture, Roles
from pages.views.theme import EDGE, MARKS, NODE
from solver.model.checks import Floats
from solver.model.phrases import shortened

_WIDTH, _HEIGHT, _MARGIN = 1280, 720, 80


def network_svg(picture: Picture, roles: Roles) -> str:
    low, span = picture.positions.min(axis=0), np.ptp(picture.positions, axis=0)
    size = np.array([_WIDTH, _HEIGHT - 30])
    scale = min(float(((size - 2 * _MARGIN) / np.maximum(span, 1e-9)).min()), 1.8)
    points = (picture.positions - low - span / 2) * scale + size / 2
    dot = float(np.clip(13 * scale, 2.5, 18))
    mark = max(dot * 1.15, 10)
    parts = [_link(points[u], points[v], len(w) > 1, dot) for (u, v), w in picture.links.items()]
    marked = {role: np.isin(picture.nodes, nodes) for role, nodes in roles.items()}
    sensor = np.any([where for role, where in marked.items() if role != "input"], axis=0)
    for x, y in points[~(sensor | np.zeros(len(points), dtype=bool))]:
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{dot:.1f}" fill="{NODE}"/>')
    for role, where in marked.items():
        parts += [_mark(role, x, y, mark) for x, y in points[where]]
    gaps = np.select([marked["input"], sensor], [1.85 * mark, 1.3 * mark], dot)
    parts += _names(picture.labels, points, gaps, marked["input"] | sensor)
    for caption, x, _ in picture.columns[:: len(picture.columns) // 12 + 1]:
        parts.append(_text(caption, (x - low[0] - span[0] / 2) * scale + size[0] / 2, 26, 16))
    for index, role in enumerate(roles):
        parts.append(_mark(role, 40 + 150 * index, _HEIGHT - 30, 7 if role == "input" else 10))
        parts.append(_text(MARKS[role].name, 60 + 150 * index, _HEIGHT - 24, 19, "start"))
    parts.append(_text(picture.note, _WIDTH - 20, _HEIGHT - 24, 14, "end"))
    opacity = np.clip(6 / np.sqrt(len(picture.links) + 1), 0.25, 0.9)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="Helvetica, Arial, sans-serif">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<g stroke="{EDGE}" fill="{EDGE}" stroke-width="{max(dot / 8, 0.7):.1f}" '
        f'opacity="{opacity:.2f}">{"".join(parts[: len(picture.links)])}</g>'
        f"{''.join(parts[len(picture.links) :])}</svg>"
    )


def _link(start: Floats, end: Floats, both: bool, dot: float) -> str:
    length = float(np.linalg.norm(end - start))
    if length == 0:
        x, y = start[0] + dot, start[1] - dot
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{dot:.1f}" fill="none"/>'
    along = (end - start) / length * dot
    tail, tip = start + 1.3 * along, end - 1.3 * along
    path = f"M{_point(tail)}L{_point(tip)}"
    for point, back in [(tip, -along), (tail, along)][: 1 + both]:
        side = 0.3 * np.array([-back[1], back[0]])
        base = point + 0.8 * back
        path += f"M{_point(point)}L{_point(base + side)}L{_point(base - side)}z"
    return f'<path d="{path}"/>'


def _point(point: Floats) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"


def _mark(role: str, x: float, y: float, radius: float) -> str:
    mark = MARKS[role]
    paint = (
        f'fill="none" stroke-width="3" stroke="{mark.colour}"'
        if mark.hollow
        else f'fill="{mark.colour}"'
    )
    place = f"translate({x:.1f} {y:.1f}) scale({radius / 10:.2f})"
    return f'<path transform="{place}" d="{mark.path}" {paint}/>'


def _names(labels: list[str], points: Floats, gaps: Floats, first: np.ndarray) -> list[str]:
    """Each name below or above its node if there is room; those with a role come first."""
    size, parts, taken = 20 if len(labels) <= 30 else 13, [], list[tuple[float, float, float]]()
    for node in np.argsort(~first, kind="stable"):
        name, (x, y) = shortened(labels[node], 24), points[node]
        half = 0.29 * size * len(name)
        for line in (y + gaps[node] + size, y - gaps[node] - 0.4 * size):
            if all(abs(x - a) > half + width or abs(line - b) > size for a, b, width in taken):
                taken.append((x, line, half))
                parts.append(_text(name, x, line, size, bold=bool(first[node])))
                break
    return parts


def _text(
    text: str, x: float, y: float, size: int, anchor: str = "middle", bold: bool = False
) -> str:
    legal = re.sub("[\x00-\x1f\ufffe\uffff]", " ", text)
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}" text-anchor="{anchor}" fill="#222" '
        f'font-weight="{700 if bold else 400}" stroke="white" stroke-width="4" '
        f'paint-order="stroke">{escape(legal)}</text>'
    )
