"""What follows from a table of codes with no search.

The rules are parts, shortening and direct sums; for other gates, the restriction of a T code; and
for CCZ, the all-ones check. Routes are worked out on the lengths alone, and a matrix is built only
when it is wanted.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from operator import le
from typing import NamedTuple

from triortho._core.code import transpose
from triortho._core.gate import Gate
from triortho._core.standard_basis import parities, parity_count
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.gates import restrict
from triortho.search.constructions.operations import with_parity_check
from triortho.search.goal import Cell

Counts = tuple[int, ...]  # of T, CS and CCZ

# A mixed gate with more parts than this is split by kind only: all its splits would take minutes.
_MAX_MIXED_PARTS = 300


class _Rule(Enum):
    PART = auto()  # one cell gives the first part, or all
    BY_KIND = auto()  # the T, the CS and the CCZ each take their own route
    RESTRICTED = auto()
    ALL_ONES = auto()


class _Route(NamedTuple):
    """The length that it leads to, its first rule, and for `PART` the cell."""

    n: float
    rule: _Rule = _Rule.PART
    source: Cell | None = None


class _Part(NamedTuple):
    n: int  # once shortened
    counts: Counts
    cell: Cell


class Derivations:
    """The cheapest routes from the cells of `lengths`. Call `forget` when one of those changes."""

    def __init__(self, lengths: Mapping[Cell, int], fetch: Callable[[Cell], Candidate]) -> None:
        self._lengths = lengths
        self._fetch = fetch
        self._parts: dict[int, list[_Part]] = {}
        self._routes: dict[int, dict[Counts, _Route]] = {}

    def forget(self, changed: Cell) -> None:
        reach = changed.d + changed.d % 2  # through the all-ones check
        for d in [d for d in self._routes if d <= reach]:
            del self._routes[d], self._parts[d]

    def least_n(self, cell: Cell) -> float:
        return self._route_to(cell).n

    def build(self, cell: Cell) -> Candidate:
        """A code for the cell, no longer than `least_n`, which must be finite."""
        gate, d = cell
        if gate.counts is None:
            route = self._route_to(cell)
            return self._shortened(route.source, d) if route.source else self._whole(route, cell)
        wanted: Counts = gate.counts
        built: dict[tuple[Cell, Counts], Candidate] = {}
        parts = []
        while any(wanted):
            if not (route := self._route(wanted, d)).source:
                parts.append(self._whole(route, Cell(Gate.separate(*wanted), d)))
                break
            taken = tuple(map(min, wanted, route.source.gate.counts or ()))
            if (route.source, taken) not in built:
                part = self._shortened(route.source, d)
                built[route.source, taken] = part.keeping(outputs_for(part.gate, taken))
            parts.append(built[route.source, taken])
            wanted = less(wanted, taken)
        return side_by_side(*parts)

    def _shortened(self, source: Cell, d: int) -> Candidate:
        candidate = self._fetch(source)
        while candidate.d > d:
            candidate = candidate.shortened()
        return candidate

    def _whole(self, route: _Route, cell: Cell) -> Candidate:
        gate, d = cell
        if route.rule is _Rule.RESTRICTED:
            return restricted(self.build(t_source(cell)), gate)
        if route.rule is _Rule.ALL_ONES:
            code = self.build(Cell(gate, d - 1))
            return made(with_parity_check, [code], d, "all-ones check", gate=gate)
        assert route.rule is _Rule.BY_KIND and gate.counts
        return side_by_side(*(self.build(Cell(Gate.separate(*c), d)) for c in _kinds(gate.counts)))

    def _route_to(self, cell: Cell) -> _Route:
        gate, d = cell
        if gate.counts:
            return self._route(gate.counts, d)
        above = [c for c in self._lengths if c.gate == gate and c.d >= d]
        routes = [_Route(self._lengths[c] - (c.d - d), source=c) for c in above]
        routes.append(_Route(self.least_n(t_source(cell)), _Rule.RESTRICTED))
        if d % 2 == 0 and is_alternating(gate):
            routes.append(_with_all_ones(self.least_n(Cell(gate, d - 1))))
        return _cheapest(routes)

    def _route(self, wanted: Counts, d: int) -> _Route:
        """It makes no `Gate`: one for each count on the way would fill the memory."""
        if d not in self._routes:
            self._routes[d], self._parts[d] = {(0, 0, 0): _Route(0)}, self._useful_parts(d)
        routes = self._routes[d]
        waiting = [wanted]
        while waiting:
            counts = waiting.pop()
            if counts in routes:
                continue
            rests = [(part, less(counts, part.counts)) for part in self._parts[d]]
            kinds = _kinds(counts)
            by_kind = len(kinds) > 1 and math.prod(c + 1 for c in counts) > _MAX_MIXED_PARTS
            rests = [(p, r) for p, r in rests if (not any(r) if by_kind else r != counts)]
            needed = kinds if by_kind else [rest for _, rest in rests]
            if missing := [rest for rest in needed if rest not in routes]:
                waiting += [counts, *missing]
                continue
            ways = [_Route(part.n + routes[rest].n, source=part.cell) for part, rest in rests]
            if by_kind:
                ways.append(_Route(sum(routes[kind].n for kind in kinds), _Rule.BY_KIND))
            if any(counts[1:]):
                ways.append(
                    _Route(self._route((parity_count(counts), 0, 0), d).n, _Rule.RESTRICTED)
                )
            if d % 2 == 0 and not any(counts[:2]):
                ways.append(_with_all_ones(self._route(counts, d - 1).n))
            routes[counts] = _cheapest(ways)
        return routes[wanted]

    def _useful_parts(self, d: int) -> list[_Part]:
        """The cells that no other outdoes at this distance, the largest first."""
        parts = [
            _Part(n - (cell.d - d), cell.gate.counts, cell)
            for cell, n in self._lengths.items()
            if cell.d >= d and cell.gate.counts
        ]
        useful: list[_Part] = []
        for part in sorted(parts, key=lambda part: (part.n, -part.cell.k, part.cell.d)):
            if not any(all(map(le, part.counts, other.counts)) for other in reversed(useful)):
                useful.append(part)
        return useful[::-1]


def t_source(cell: Cell) -> Cell:
    """The cell of the T codes that restrict to this gate."""
    return Cell.t(len(parities(cell.gate)), cell.d)


def restricted(code: Candidate, gate: Gate, chosen: Sequence[int] | None = None) -> Candidate:
    """A code for `gate` from a T code's first outputs, or the chosen: one for each parity."""
    columns = [0] * code.k
    for output, parity in zip(chosen or range(code.k), parities(gate), strict=False):
        columns[output] = parity
    sums, words = list(transpose(columns, gate.k)), f"restrict to {gate}"
    return made(restrict, [code], code.d, words, gate=gate, hint=code.hint, sums=sums)


def is_alternating(gate: Gate) -> bool:
    """Whether the gate is CCZs alone, so that the all-ones row can be a check."""
    return all(mask.bit_count() == 3 for mask in gate.odd)


def side_by_side(first: Candidate, *others: Candidate) -> Candidate:
    """The direct sum of codes for separate gates, with its outputs in their standard order."""
    if not others:
        return first
    whole = first.plus(*others)
    return whole.keeping([i for members in sorted(whole.gate.overlaps, key=len) for i in members])


def holds(gate: Gate, part: Gate) -> bool:
    """Whether dropping outputs of `gate` leaves `part`, both in their standard basis."""
    if gate.counts is None or part.counts is None:
        return gate == part
    return all(map(le, part.counts, gate.counts))


def outputs_for(
    gate: Gate, counts: Counts, pick: Callable[[list[int]], list[int]] = list
) -> list[int]:
    """Outputs of a separate gate that carry so many T, CS and CCZ. `pick` orders the choice."""
    outputs: list[int] = []
    for size, count in enumerate(counts, 1):
        firsts = pick([members[0] for members in gate.overlaps if len(members) == size])
        outputs += (first + i for first in firsts[:count] for i in range(size))
    return outputs


def part_of(
    code: Candidate, gate: Gate, pick: Callable[[list[int]], list[int]] = list
) -> Candidate:
    """A code whose gate `holds` this one, without its other outputs."""
    return code.keeping(outputs_for(code.gate, gate.counts, pick)) if gate.counts else code


def less(counts: Counts, taken: Counts) -> Counts:
    t, cs, ccz = counts[0] - taken[0], counts[1] - taken[1], counts[2] - taken[2]
    return (t if t > 0 else 0, cs if cs > 0 else 0, ccz if ccz > 0 else 0)


def _kinds(counts: Counts) -> list[Counts]:
    return [tuple(c * (i == kind) for i in range(3)) for kind, c in enumerate(counts) if c]


def _with_all_ones(n: float) -> _Route:
    return _Route(n + n % 2 if n < math.inf else n, _Rule.ALL_ONES)


def _cheapest(routes: list[_Route]) -> _Route:
    return min(routes, key=lambda route: route.n, default=_Route(math.inf))
