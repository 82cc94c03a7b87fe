"""What depends on A and B alone. It is computed once, and remembered in bounded memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver.kalman.lowrank.reduction import MAX_INPUTS, Reduction, reduce
from solver.kalman.lowrank.settled import guarded
from solver.kalman.lowrank.shifted import Tick, no_tick
from solver.kalman.lowrank.spectrum import (
    Source,
    downstream_of,
    lasting_sources,
    modes_from,
    passing_growth,
)
from solver.linalg.factors import Untrusted
from solver.linalg.modes import GROWING, Mode, upstream_of
from solver.model.checks import Floats
from solver.model.fingerprints import digest
from solver.model.instance import Instance

T = TypeVar("T")

_MAX_BYTES, _MAX_SYSTEMS = 150_000_000, 16


class SparseSystem:
    """A and the columns of B that are not zero. Each method may raise Untrusted, with a reason."""

    def __init__(self, matrix: sp.csr_array, inputs: sp.csr_array) -> None:
        self.matrix, self.size = matrix, matrix.shape[0]
        self.inputs = sp.csc_array(inputs)[:, np.unique(inputs.indices)]
        self.nbytes = 12 * (matrix.nnz + inputs.nnz)
        self._known: dict[str, Any] = {}

    def _once(self, name: str, work: Callable[[], T]) -> T:
        """A refusal is remembered too; work that `tick` has stopped is not."""
        if name not in self._known:
            try:
                with guarded():
                    self._known[name] = work()
            except Untrusted as refusal:
                self._known[name] = Untrusted(*refusal.args)
        if isinstance(found := self._known[name], Untrusted):
            raise Untrusted(*found.args)
        return found  # type: ignore[no-any-return]

    def _count(self, nbytes: int) -> None:
        self.nbytes += nbytes
        _make_room()

    def sources(self, tick: Tick = no_tick) -> list[Source]:
        return self._once("sources", lambda: lasting_sources(self.matrix, tick))

    def modes(self, tick: Tick = no_tick) -> list[Mode]:
        """The modes with |λ| ≥ 1."""

        def work() -> list[Mode]:
            modes = modes_from(self.matrix, self.sources(tick), tick)
            self._count(2 * sum(mode.shapes.nbytes for mode in modes))
            return modes

        return self._once("modes", work)

    def unseen_mode(self, sensors: Sequence[int], tick: Tick = no_tick) -> Mode | None:
        """A mode with |λ| ≥ 1 that is certainly zero at all these sensors."""
        sources, chosen = self.sources(tick), list(sensors)
        try:
            hidden = [part for mode in self.modes(tick) if (part := mode.hidden_from(chosen))]
        except Untrusted:
            if mode := self._cut_off(sources, chosen):
                return mode
            raise
        if not hidden:
            return None
        certain = (mode for mode in hidden if not mode.fades())
        return self._cut_off(sources, chosen) or next(certain, None)

    def _cut_off(self, sources: list[Source], sensors: list[int]) -> Mode | None:
        """A mode with no path to a sensor, or with more independent shapes than sensors."""
        upstream, no_shape = upstream_of(self.matrix, sensors), np.zeros((0, 0), dtype=complex)
        for source in sources:
            alike = [each for each in sources if abs(each.value - source.value) < 1e-12]
            if not upstream[source.nodes[0]] or (
                len(alike) > len(sensors) and all(map(self._closed, alike))
            ):
                return Mode(source.value, no_shape)
        return None

    def _closed(self, source: Source) -> bool:
        return bool(np.isin(self.matrix[source.nodes].indices, source.nodes).all())

    def lasting(self, tick: Tick = no_tick) -> tuple[Floats, int]:
        """An orthonormal basis of the lasting modes that can stay in doubt, and how many grow.

        The growing ones come first. A mode on the unit circle that nothing disturbs is learnt
        exactly in the end, and so is left out.
        """

        def work() -> tuple[Floats, int]:
            sources = self.sources(tick)
            growing = [source for source in sources if abs(source.value) > GROWING]
            steady = [each for each in sources if abs(each.value) <= GROWING]
            steady = [each for each in steady if self.in_doubt(tick)[each.nodes[0]]]
            first, rest = (self._real_shapes(part, tick) for part in (growing, steady))
            return np.linalg.qr(np.hstack([first, rest]))[0], first.shape[1]

        return self._once("lasting", work)

    def in_doubt(self, tick: Tick = no_tick) -> NDArray[np.bool_]:
        """The nodes downstream of an input or of a growing mode."""

        def work() -> NDArray[np.bool_]:
            growing = [each.nodes[:1] for each in self.sources(tick) if abs(each.value) > GROWING]
            return downstream_of(self.matrix, np.concatenate([self.inputs.indices, *growing]))

        return self._once("in doubt", work)

    def _real_shapes(self, sources: list[Source], tick: Tick) -> Floats:
        whole = len(sources) == len(self.sources(tick))
        parts = [np.zeros((self.size, 0))]
        for mode in self.modes(tick) if whole else modes_from(self.matrix, sources, tick):
            parts += [mode.shapes.real, mode.shapes.imag] if mode.value.imag else [mode.shapes.real]
        return np.hstack(parts)

    def all_reached(self, tick: Tick = no_tick) -> bool:
        """Whether some input has a path to every lasting mode."""
        if not (sources := self.sources(tick)):
            return True
        reached = self._once("reached", lambda: downstream_of(self.matrix, self.inputs.indices))
        return all(reached[each.nodes[0]] for each in sources)

    def all_excited(self, tick: Tick = no_tick) -> bool:
        """Whether no mode grows, and the inputs reach every one that lasts."""
        growing = any(abs(each.value) > GROWING for each in self.sources(tick))
        return not growing and self.all_reached(tick)

    def growth(self, tick: Tick = no_tick) -> float:
        """The factor by which a passing state can grow."""

        def work() -> float:
            every_mode = np.linalg.qr(self._real_shapes(self.sources(tick), tick))[0]
            return passing_growth(self.matrix, every_mode, tick)

        return self._once("growth", work)

    def reduction(self, tick: Tick = no_tick, *, fine: bool = False) -> Reduction:
        """The small model. A `fine` one is larger, for sensors that the first cannot serve."""

        def work() -> Reduction:
            if not 0 < self.inputs.shape[1] <= MAX_INPUTS:
                raise Untrusted(f"a reduced model needs from 1 to {MAX_INPUTS} inputs")
            if self.growth(tick) > 1e3:
                raise Untrusted("the network amplifies small errors too much to be reduced")
            found = reduce(self.matrix, self.inputs.toarray(), *self.lasting(tick), tick, fine=fine)
            self._count(found.nbytes)
            return found

        return self._once("fine" if fine else "reduction", work)

    def reductions(self, tick: Tick = no_tick) -> Iterator[Reduction]:
        """The small model and then the fine one, as far as they exist."""
        for fine in (False, True):
            try:
                found = self.reduction(tick, fine=fine)
            except Untrusted:
                return
            yield found


_lock = threading.Lock()
_keys: WeakKeyDictionary[Instance, bytes] = WeakKeyDictionary()
_systems: OrderedDict[bytes, SparseSystem] = OrderedDict()


def system_of(inst: Instance) -> SparseSystem:
    """The same object for all instances that differ only in noise, costs, budgets or sites."""
    key = _keys.get(inst) or digest(inst.matrix, inst.disturbances)
    with _lock:
        _keys[inst] = key
        system = _systems.pop(key, None) or SparseSystem(inst.matrix, inst.input_matrix)
        _systems[key] = system
    _make_room()
    return system


def _make_room() -> None:
    """Forget the systems that were used longest ago, but never the latest."""
    with _lock:
        while len(_systems) > 1 and (
            len(_systems) > _MAX_SYSTEMS
            or sum(system.nbytes for system in _systems.values()) > _MAX_BYTES
        ):
            _systems.popitem(last=False)


def forget_systems() -> None:
    with _lock:
        _systems.clear()
