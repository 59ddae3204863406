"""The cells that a hunt works on, each with its share of the work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from triortho._catalog import frontier, gate_cells
from triortho._core.errors import InputError
from triortho._core.gate import NAMES, Gate
from triortho._core.limits import check_count
from triortho._core.standard_basis import as_gate
from triortho.search.derived import is_alternating, t_source
from triortho.search.goal import MAX_D, MAX_K, Cell, Goal
from triortho.search.narrow import supporting_goals

DEFAULT_TABLE = {"min_k": 1, "max_k": 20, "min_d": 2, "max_d": 7}

_DEFAULT_COPIES = 4
# Up to this k, every smaller k is searched too. Above it, only the nearest and the halves.
_DENSE_K = 12
_TARGET_SHARE = 1.5  # against all the supporting cells together
_NARROW_SHARE = 0.1  # of a supporting cell, against the target
_DISTANCE_2_SHARE = 0.05  # nothing has been seen to beat the paper's G(k)
# The T codes that a gate is restricted from, against the gate's own cell. They serve CCZ poorly.
_SOURCE_SHARE, _CCZ_SOURCE_SHARE = 0.4, 0.15
# A larger table is hunted only in its default part, and where a code is published.
_MAX_DENSE_CELLS = 150


def hunt_shares(target: Goal, *, from_scratch: bool) -> dict[Goal, float]:
    """What a search for one goal works on, by its size and by what it minimizes."""
    if target.is_wide and not from_scratch:
        return {target: 1.0}  # the search over parents builds its own parts
    shares = search_shares(target)
    if target.minimize != "qubits":
        return shares
    narrow = {part.cell: part for part in supporting_goals(target)}
    others = {other: share for other, share in shares.items() if other.cell not in narrow}
    return dict.fromkeys(narrow.values(), _NARROW_SHARE * shares[target]) | others


def search_shares(target: Goal) -> dict[Goal, float]:
    """The target and the cells that it is built from, in the order to climb them."""
    if target.gate.is_separate_t:
        support = _t_support(target.k, target.d)
        return {**support, target: _TARGET_SHARE * (sum(support.values()) or 1)}
    source = search_shares(Goal(*t_source(target.cell)))
    share = _CCZ_SOURCE_SHARE if is_alternating(target.gate) else _SOURCE_SHARE
    shares = {goal: part * share / sum(source.values()) for goal, part in source.items()}
    counts = target.gate.counts or ()
    for kind in (kind for kind in (1, 2) if counts and counts[kind]):
        for copies in sorted({1, counts[kind] // 2, counts[kind] - 1} - {0}):
            shares[Goal(Gate.separate(*(copies * (kind == i) for i in range(3))), target.d)] = 0.15
    shares.pop(Goal(*target.cell), None)
    if is_alternating(target.gate) and target.d > 2:
        # The all-ones check and shortening tie an odd distance to the next.
        shares[Goal(target.gate, target.d + (1 if target.d % 2 else -1))] = 0.5
    return {**shares, target: 1.0}


def _t_support(k: int, d: int) -> dict[Goal, float]:
    sizes, level = {k - 1}, {k}
    while max(level) > _DENSE_K:
        level = {half for size in level for half in (size // 2, (size + 1) // 2)}
        sizes |= level
    smaller = sorted((sizes | set(range(min(k, _DENSE_K + 1)))) - {0})
    # Above distance 5, codes come from doubling those of a lower odd distance.
    cells = [Cell.t(size, lower) for lower in range(3, d, 2) for size in (*smaller, k)]
    cells += [Cell.t(size, d) for size in smaller]
    # With the all-ones check, doubling also leads from an even distance, by one or by three.
    cells += [Cell.t(k, lower) for lower in range(max(d - 3, 6), d) if k > 1 and lower % 2 == 0]
    return {Goal(*cell): cell.k * (0.1 if cell.d == 3 < d else 1.0) for cell in cells}


@dataclass(frozen=True)
class Table:
    """A campaign's cells: some numbers of copies of each gate, at these distances."""

    sizes: tuple[tuple[Gate, range], ...]
    distances: range

    @classmethod
    def checked(
        cls,
        gate: Gate | str | Sequence[Gate | str],
        min_k: int | None,
        max_k: int | None,
        min_d: int | None,
        max_d: int | None,
        whole_frontier: bool,
    ) -> Table:
        """The table of `run_campaign` with these arguments, or the `InputError` that it raises."""
        listed = [gate] if isinstance(gate, Gate | str) else list(gate)
        gates = dict.fromkeys(
            as_gate(g) for name in listed for g in (NAMES if name == "any" else [name])
        )
        if not gates:
            raise InputError("a campaign needs at least one gate")
        least_k = check_count("min_k", DEFAULT_TABLE["min_k"] if min_k is None else min_k, 1, MAX_K)
        least_d = check_count("min_d", DEFAULT_TABLE["min_d"] if min_d is None else min_d, 2, MAX_D)
        most_t, most_d = DEFAULT_TABLE["max_k"], DEFAULT_TABLE["max_d"]
        if whole_frontier:
            most_t = max(row.k for row in frontier())
            most_d = max(row.d for row in (frontier() if Gate.t(1) in gates else gate_cells()))
        sizes = []
        for unit in gates:
            most = most_t if unit.is_separate_t else _DEFAULT_COPIES * unit.k
            most = check_count("max_k", most if max_k is None else max_k, least_k, MAX_K)
            sizes.append((unit, range(-(-least_k // unit.k), most // unit.k + 1)))
        if not any(copies for _, copies in sizes):
            raise InputError(f"no number of copies of {unit} has between min_k and max_k outputs")
        most_d = check_count("max_d", most_d if max_d is None else max_d, least_d, MAX_D)
        return cls(tuple(sizes), range(least_d, most_d + 1))

    def takes(self, cell: Cell) -> bool:
        """Whether a code serves the table: it may have more outputs than any of its cells."""
        return cell.d in self.distances and any(
            cell.k >= copies.start * unit.k and cell.gate == _copies(unit, cell.k // unit.k)
            for unit, copies in self.sizes
        )

    def shares(self, *, with_sources: bool) -> dict[Goal, float]:
        """`with_sources` adds the T cells that the other gates are restricted from."""
        cells = [cell for size in self.sizes for cell in self._hunted(*size)]
        sources = [t_source(c) for c in cells if with_sources and not c.gate.is_separate_t]
        shares = {Goal(*cell): _CCZ_SOURCE_SHARE for cell in sorted(sources, key=_climbing_order)}
        return shares | {Goal(*cell): _DISTANCE_2_SHARE if cell.d == 2 else 1.0 for cell in cells}

    def _hunted(self, unit: Gate, counts: range) -> list[Cell]:
        if len(counts) * len(self.distances) <= _MAX_DENSE_CELLS:
            return self._cells(unit, counts)
        published = {Cell.t(row.k, row.d) for row in frontier()}
        published |= {Cell(cell.gate, cell.d) for cell in gate_cells()}
        sizes = {cell.k for cell in published} | set(range(DEFAULT_TABLE["max_k"] + 1))
        likely = self._cells(unit, [count for count in counts if count * unit.k in sizes])
        chosen = [cell for cell in likely if cell in published or _is_in_default_table(cell)]
        return chosen or self._cells(unit, counts)

    def _cells(self, unit: Gate, counts: Sequence[int]) -> list[Cell]:
        gates = [_copies(unit, count) for count in counts]
        return [Cell(gate, d) for d in self.distances for gate in gates]


def _copies(unit: Gate, count: int) -> Gate:
    if unit.is_separate_t:
        return Gate.t(count * unit.k)
    if unit.counts:
        return Gate.separate(*(count * each for each in unit.counts))
    return as_gate(sum([unit] * (count - 1), unit))


def _is_in_default_table(cell: Cell) -> bool:
    return cell.k <= DEFAULT_TABLE["max_k"] and cell.d <= DEFAULT_TABLE["max_d"]


def _climbing_order(cell: Cell) -> tuple[int, int]:
    return cell.d, cell.k
