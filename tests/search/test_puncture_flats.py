"""The test of flats against a list of all flats, and what the search on top of it gives."""

from functools import cache
from math import inf
from random import Random

import pytest

from triortho import verify
from triortho._core.gf2 import rank
from triortho._native import algebraic as kernels
from triortho.search.algebraic.flats import FlatSearch
from triortho.search.algebraic.symmetries import draw_affine_orbits
from triortho.search.budget import Budget
from triortho.search.constructions.monomials import reed_muller
from triortho.search.constructions.operations import puncture


@cache
def flats(bits, dimension):
    """Each as a mask of its points."""
    spaces = {frozenset({0})}
    for _ in range(dimension):
        spaces = {s | {x ^ a for x in s} for s in spaces for a in range(1 << bits) if a not in s}
    return {sum(1 << (x ^ a) for x in space) for space in spaces for a in range(1 << bits)}


def fullest_flat(points, bits, dimension):
    mask = sum(1 << point for point in points)
    return max((mask & flat).bit_count() for flat in flats(bits, dimension))


def spread(bits, dimension, most, orbits, *, held=0, target=99, passes=1, seconds=inf, seed=1):
    rule = bits, dimension, most
    return kernels.spread_over_flats(
        *rule, orbits, held, target, passes, seed, seconds, lambda _: False
    )


@pytest.mark.parametrize(
    ("bits", "dimension", "most"),
    [(4, 1, 1), (5, 2, 2), (5, 2, 3), (5, 3, 4), (5, 4, 9), (6, 3, 5), (6, 3, 6)]
    + [(6, 4, most) for most in (0, 3, 8, 9, 10, 11, 15)]
    + [(6, 5, 20)],
)
def test_a_pass_takes_an_orbit_exactly_if_it_crowds_no_flat(bits, dimension, most):
    rng = Random(most)
    for seed in range(6):
        orbits = draw_affine_orbits(bits, rng) if seed else [[x] for x in range(1 << bits)]
        points = spread(bits, dimension, most, orbits, seed=seed)
        assert fullest_flat(points, bits, dimension) <= most
        for orbit in orbits:
            is_taken = set(orbit) <= set(points)
            assert is_taken or fullest_flat(points + orbit, bits, dimension) > most
        more = spread(bits, dimension, most, orbits, passes=50, seed=seed)
        assert len(set(more)) == len(more) >= len(points)
        assert fullest_flat(more, bits, dimension) <= most


def test_the_walk_finds_the_largest_sidon_set_and_ends_at_each_limit():
    singles = [[x] for x in range(64)]
    assert len(spread(6, 2, 3, singles, target=9, passes=2**40)) == 9
    assert len(spread(6, 2, 3, singles, passes=2**40, seconds=0.01)) <= 9
    assert spread(6, 2, 3, singles, held=3, passes=0) == [0, 1, 2]


@pytest.mark.parametrize(
    ("bits", "dimension", "orbits", "held"),
    [
        (13, 2, [], 0),
        (3, 4, [], 0),
        (3, 2, [[8]], 0),
        (3, 2, [[1], [1]], 0),
        (3, 2, [[]], 0),
        (3, 2, [], 1),
    ],
)
def test_bad_arguments_are_refused(bits, dimension, orbits, held):
    with pytest.raises(ValueError):
        spread(bits, dimension, 3, orbits, held=held)


@pytest.mark.parametrize("seed", range(10))
def test_the_drawn_groups_have_orbits_that_an_affine_map_turns(seed):
    orbits = draw_affine_orbits(5, Random(seed))
    image = {x: orbit[(at + 1) % len(orbit)] for orbit in orbits for at, x in enumerate(orbit)}
    assert sorted(image) == list(range(32))
    assert all(image[x] ^ image[y] ^ image[0] == image[x ^ y] for x in image for y in image)


@pytest.mark.parametrize(
    ("degree", "bits", "d", "least"), [(2, 7, 4, 12), (2, 7, 3, 17), (2, 8, 5, 3)]
)
def test_what_the_flats_suggest_has_the_distance(degree, bits, d, least):
    parent = reed_muller(degree, bits)
    columns = FlatSearch(parent, degree, d).improve([], 99, Random(1), Budget(0.3))
    assert rank(parent.bit_columns[j] for j in columns) == len(columns) >= least
    assert verify(puncture(parent, sorted(columns)), count_words=False).d >= d
