"""Small groups of a parent's symmetries, by their orbits on the columns."""

from collections.abc import Sequence
from math import lcm
from random import Random

from triortho._core.gf2 import all_sums, rank
from triortho.search.constructions.monomials import Grid

Orbits = list[list[int]]

_MAX_ORDER = 45
_SHIFTED_SHARE = 0.1


def draw_orbits(grid: Grid, rng: Random) -> Orbits:
    """The orbits of a random cyclic group that keeps every monomial code of the grid."""
    multiplier = 2 ** rng.choice((0, rng.randrange(24)))
    shifts = [rng.randrange(size) * (rng.random() < 0.8) for size in grid.shape]
    return _orbits_of_a_power(grid.permutation(multiplier, shifts), rng)


def draw_affine_orbits(bits: int, rng: Random) -> Orbits:
    """The orbits of a random cyclic group of affine maps, which keep every Reed-Muller code."""
    columns: list[int] = []
    # One large random matrix would seldom have two blocks of one size.
    while (low := len(columns)) < bits:
        size = max(rng.randint(1, bits - low), rng.randint(1, bits - low))
        while rank(block := [rng.getrandbits(size) << low for _ in range(size)]) < size:
            pass
        columns += block
    shift = rng.getrandbits(bits) * (rng.random() < _SHIFTED_SHARE)
    return _orbits_of_a_power([image ^ shift for image in all_sums(columns)], rng)


def _orbits_of_a_power(permutation: Sequence[int], rng: Random) -> Orbits:
    cycles = _cycles(permutation)
    whole = lcm(*map(len, cycles))
    # Even orders leave many short orbits, on which faults are no rarer than without a symmetry.
    orders = [order for order in range(2, _MAX_ORDER + 1) if whole % order == 0] or [1]
    (order,) = rng.choices(orders, [1 + 3 * (order % 2) for order in orders])
    images = [0] * len(permutation)
    for cycle in cycles:
        for at, column in enumerate(cycle):
            images[column] = cycle[(at + whole // order) % len(cycle)]
    return _cycles(images)


def _cycles(images: Sequence[int]) -> Orbits:
    cycles, seen = [], set[int]()
    for first in range(len(images)):
        if first not in seen:
            cycle = [first]
            while images[cycle[-1]] != first:
                cycle.append(images[cycle[-1]])
            seen.update(cycle)
            cycles.append(cycle)
    return cycles
