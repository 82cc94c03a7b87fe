"""One disturbance spreading a hop a step until a sensor sees it: the reason for Theorem 1."""

import math
from typing import Any

import numpy as np

from pages.views.picture import Picture
from solver.model.instance import Instance
from solver.model.phrases import figure, listed
from solver.model.results import Solution
from solver.paper.distances import distances
from solver.paper.predicted import waves

_FRAMES = 60


def spreading(inst: Instance, solution: Solution, picture: Picture) -> list[dict[str, Any]]:
    """Frames for the canvas: a caption, and how strongly each node glows."""
    zeta, distance = solution.distance, distances(inst)
    last = min(
        int(zeta if math.isfinite(zeta) else distance[np.isfinite(distance)].max() + 2), _FRAMES
    )
    frames, total = [], 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        for step, wave in zip(
            range(last + 1), waves(inst.replace(input_variance=1.0)), strict=False
        ):
            total += inst.input_variance * float(wave @ wave)
            if not math.isfinite(total):
                break
            where = "A disturbance enters" if step == 0 else "It spreads"
            if step == zeta:
                seeing = [node for node in solution.surviving if distance[node] == zeta]
                caption = (
                    f"{where}, and {listed(inst.labels, seeing)} can see it. The steps so far add "
                    f"up to the predicted prior error, {figure(total)}."
                )
            else:
                caption = f"{where}, unseen by any survivor. Error so far: {figure(total)}."
                caption += " The animation ends here." * (step == last)
            size = np.abs(wave[picture.nodes])
            lit = np.flatnonzero(size).tolist()
            glow = [
                [picture.labels[i], round(math.sqrt(size[i] / size.max()), 2)] for i in lit[:500]
            ]
            frames.append({"caption": f"Step {step}. {caption}", "glow": glow})
    return frames
