"""A complete problem: the system, its noise, the costs and the budgets."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import scipy.sparse as sp
from numpy.typing import ArrayLike

from solver.model import checks
from solver.model.errors import SensorLabError
from solver.model.phrases import counted
from solver.model.terms import Terms, with_input_fields


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance(Terms):
    """The system x[k+1] = A x[k] + B w[k], with what sensors cost to place and to attack.

    Make one with `Instance.from_matrix` or `solver.load`. It is immutable, and equal to any
    other of the same content. `matrix` is A, sparse: an arrow u → v of weight w is A[v, u] = w.
    `notes` says what `load` understood from a file.
    """

    matrix: sp.csr_array

    def __post_init__(self) -> None:
        matrix = checks.square_matrix(self.matrix)
        if matrix.shape[0] == 0:
            raise SensorLabError("The network is empty: it needs at least one node.")
        self._settle(matrix=matrix)
        self._check_terms(matrix.shape[0])
        if self.disturbances.directions.nnz == 0:
            raise SensorLabError("No node is the input: choose where the disturbance enters.")

    @classmethod
    def from_matrix(
        cls,
        A: Any,
        *,
        input_node: int | str | None = None,
        input_variance: float | None = None,
        inputs: Mapping[Any, float] | None = None,
        input_matrix: Any = None,
        sensor_noise: ArrayLike = 0.0,
        placement_costs: ArrayLike = 1,
        placement_budget: int = 1,
        attack_costs: ArrayLike = 1,
        attack_budget: int = 0,
        forbidden: Iterable[int | str] = (),
        installed: Iterable[int | str] = (),
        labels: Sequence[str] | None = None,
    ) -> "Instance":
        """Build an instance from a dense or sparse A.

        The disturbance enters at `input_node` (0) with `input_variance` (1), or at each of
        `inputs` with its variance, or through the n × m `input_matrix` with unit variances.
        Costs are whole numbers ≥ 0, one for all nodes or one a node. `sensor_noise` is one
        variance, one a node, or a positive semi-definite matrix.

        >>> Instance.from_matrix([[0, 1], [1, 2]], placement_budget=2)
        <Instance: 2 nodes, input '0', H = 2, F = 0>
        """
        if inputs is None and input_matrix is None:
            input_node = 0 if input_node is None else input_node
            input_variance = 1.0 if input_variance is None else input_variance
        given = {
            "labels": labels,
            "input_node": input_node,
            "input_variance": input_variance,
            "inputs": inputs,
            "input_matrix": input_matrix,
            "sensor_noise": sensor_noise,
            "placement_costs": 1 if placement_costs is None else placement_costs,
            "placement_budget": placement_budget,
            "attack_costs": 1 if attack_costs is None else attack_costs,
            "attack_budget": attack_budget,
            "forbidden": forbidden,
            "installed": installed,
        }
        return cls(matrix=A, **with_input_fields(given))

    def __repr__(self) -> str:
        inputs = counted(self.disturbances.count, "input")
        if self.input_node is not None:
            inputs = f"input {self.labels[self.input_node]!r}"
        return (
            f"<Instance: {self.size} nodes, {inputs}, "
            f"H = {self.placement_budget}, F = {self.attack_budget}>"
        )


def checked_instance(inst: object) -> Instance:
    """What a public function was given as its instance."""
    if isinstance(inst, Instance):
        return inst
    raise SensorLabError(
        f"Expected an Instance; found {type(inst).__name__}. Make one with Instance.from_matrix."
    )


def checked_sensors(inst: object, sensors: Any) -> tuple[int, ...]:
    """What a public function was given as its sensors, as sorted indices."""
    return checks.nodes("The sensors", sensors, checked_instance(inst).labels)
