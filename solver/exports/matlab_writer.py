"""An instance and its results as MATLAB's .mat."""

import io
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

from solver.model.instance import Instance
from solver.model.results import Solution
from solver.readers.systems.matlab import SCALARS


def write_matlab(inst: Instance, solution: Solution, results: dict[str, Any]) -> bytes:
    """Nodes count from 1, as MATLAB's do. `results` become further variables."""
    variables = {
        "A": inst.matrix.toarray() if inst.size <= 200 else sp.csc_matrix(inst.matrix),
        "B": (np.arange(inst.size) == inst.input_node).astype(float),
        "labels": np.array(inst.labels, dtype=object),
        **{
            name: np.asarray(getattr(inst, name), dtype=float)
            for name in (*SCALARS, "placement_costs", "attack_costs", "sensor_noise")
        },
        **{
            role: np.array(getattr(solution, role), dtype=float) + 1
            for role in ("placed", "attacked", "surviving")
        },
        "distance": float(solution.distance),
        **results,
    }
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, do_compression=True, oned_as="column")
    return stream.getvalue()
