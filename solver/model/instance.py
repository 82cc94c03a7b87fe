"""A complete problem: the system, its noise, the costs and the budgets."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import scipy.sparse as sp
from numpy.typing import ArrayLike

from solver.model import checks
from solver.model.checks import Integers, Noise
from solver.model.errors import SensorLabError
from solver.model.fingerprints import ByContent


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance(ByContent):
    """The system x[k+1] = A x[k] + b w[k], with what sensors cost to place and to attack.

    Make one with `Instance.from_matrix` or `solver.load`. It is immutable, and equal to any
    other of the same content. `matrix` is A, sparse: an arrow u → v of weight w is A[v, u] = w.
    `notes` says what `load` understood from a file.
    """

    matrix: sp.csr_array
    labels: tuple[str, ...]
    input_node: int
    input_variance: float
    sensor_noise: Noise
    placement_costs: Integers
    placement_budget: int
    attack_costs: Integers
    attack_budget: int
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        matrix = checks.square_matrix(self.matrix)
        if matrix.shape[0] == 0:
            raise SensorLabError("The network is empty: it needs at least one node.")
        labels = checks.labels(self.labels, matrix.shape[0])
        self._settle(
            matrix=matrix,
            labels=labels,
            input_node=checks.node("The input node", self.input_node, len(labels)),
            **checked_terms(self, labels),
        )

    @classmethod
    def from_matrix(
        cls,
        A: Any,
        *,
        input_node: int = 0,
        input_variance: float = 1.0,
        sensor_noise: ArrayLike = 0.0,
        placement_costs: ArrayLike = 1,
        placement_budget: int = 1,
        attack_costs: ArrayLike = 1,
        attack_budget: int = 0,
        labels: Sequence[str] | None = None,
    ) -> "Instance":
        """Build an instance from a dense or sparse A.

        Costs are whole numbers ≥ 0, one for all nodes or one a node. `sensor_noise` is one
        variance, one a node, or a positive semi-definite matrix.

        >>> Instance.from_matrix([[0, 1], [1, 2]], placement_budget=2)
        <Instance: 2 nodes, input '0', H = 2, F = 0>
        """
        given: dict[str, Any] = {
            "labels": labels,
            "sensor_noise": sensor_noise,
            "placement_costs": 1 if placement_costs is None else placement_costs,
            "attack_costs": 1 if attack_costs is None else attack_costs,
        }
        return cls(
            matrix=A,
            input_node=input_node,
            input_variance=input_variance,
            placement_budget=placement_budget,
            attack_budget=attack_budget,
            **given,
        )

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some fields changed, checked like a new instance."""
        return dataclasses.replace(self, **changes)

    def __repr__(self) -> str:
        return (
            f"<Instance: {self.size} nodes, input {self.labels[self.input_node]!r}, "
            f"H = {self.placement_budget}, F = {self.attack_budget}>"
        )


def checked_terms(holder: Any, labels: Sequence[str]) -> dict[str, Any]:
    """The noise, costs and budgets of an instance or a scenario, checked."""
    return {
        "input_variance": checks.variance("Input noise", holder.input_variance),
        "sensor_noise": checks.sensor_noise(holder.sensor_noise, labels),
        "placement_costs": checks.costs("Placement cost", holder.placement_costs, labels),
        "placement_budget": checks.amount("Placement budget H", holder.placement_budget),
        "attack_costs": checks.costs("Attack cost", holder.attack_costs, labels),
        "attack_budget": checks.amount("Attack budget F", holder.attack_budget),
    }
