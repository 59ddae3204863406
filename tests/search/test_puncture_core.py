"""Each kernel against a slow, obvious twin."""

from functools import reduce
from itertools import combinations
from math import inf
from operator import xor
from random import Random

import pytest

from triortho import Code
from triortho._core.gf2 import Basis, rank
from triortho._native import algebraic as core
from triortho.search.algebraic.packing import walk_on
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.budget import Budget
from triortho.search.constructions.operations import contract, puncture, tidy


def never(work):
    return False


def light_sets(syndromes, most):
    for size in range(1, most + 1):
        for chosen in combinations(range(len(syndromes)), size):
            if not reduce(xor, (syndromes[j] for j in chosen)):
                yield chosen


def effect(effects, chosen):
    return reduce(xor, (effects[j] for j in chosen), 0)


def random_columns(rng, n, bits):
    columns = [rng.getrandbits(bits) for _ in range(n)]
    if rng.random() < 0.3:
        columns[0] = rng.choice((0, columns[1], columns[1] ^ columns[2]))
    return columns


# The larger sizes spread their sums over several buckets.
SIZES = [
    (9, 5, 2),
    (45, 13, 3),
    (40, 15, 4),
    (26, 15, 5),
    (21, 15, 6),
    (16, 13, 7),
    (15, 13, 8),
    (14, 12, 10),
]


@pytest.mark.parametrize(("n", "bits", "d"), SIZES)
def test_a_column_is_free_exactly_if_it_is_in_no_light_set(n, bits, d):
    rng, outcomes = Random(n), set()
    for seed in range(5):
        columns = random_columns(rng, n, bits)
        used = {j for chosen in light_sets(columns, d) for j in chosen}
        walk = walk_on(Code.from_bit_columns(columns, bits, 0), d, Random(seed))
        free = [walk.allows(j, inf, never) for j in range(n)]
        assert free == [j not in used for j in range(n)]
        outcomes.update(free)
    assert outcomes == {False, True}


@pytest.mark.parametrize(("n", "bits", "d"), SIZES)
def test_light_effects_span_those_of_all_light_sets(n, bits, d):
    rng = Random(n)
    for _ in range(5):
        columns, effects = random_columns(rng, n, bits - 1), random_columns(rng, n, 64)
        expected = Basis(effect(effects, chosen) for chosen in light_sets(columns, d))
        found = Basis(core.light_effects(columns, effects, d + 1, inf, never))
        assert found.reduced_rows() == expected.reduced_rows()


def distance_is_kept(code, d):
    syndromes = [column >> code.k for column in code.bit_columns]
    return not any(effect(code.bit_columns, chosen) for chosen in light_sets(syndromes, d - 1))


def random_parent(rng, n, bits):
    return Code.from_bit_columns([rng.getrandbits(bits) for _ in range(n)], bits, 0)


@pytest.mark.parametrize(
    ("n", "bits", "d"), [(12, 6, 3), (16, 9, 4), (14, 10, 5), (13, 11, 6), (12, 11, 7)]
)
def test_a_contraction_is_found_exactly_if_one_keeps_the_distance(n, bits, d):
    rng, outcomes = Random(d), set()

    def is_safe(code, i, j):
        differs = (code.bit_columns[i] ^ code.bit_columns[j]) >> code.k
        return differs and distance_is_kept(contract(code, i, j), d)

    while len(outcomes) < 2:
        code = tidy(Code.from_bit_columns(random_parent(rng, n, bits).bit_columns, bits, 2))
        if not distance_is_kept(code, d):
            continue
        walk = walk_on(code, d, rng)
        while pair := walk.contract(rng.randrange(4), inf, never):
            assert is_safe(code, *pair)
            code = contract(code, *pair)
            assert walk.size() == code.n
            outcomes.add(True)
        assert not any(is_safe(code, *pair) for pair in combinations(range(code.n), 2))
        outcomes.add(False)


@pytest.mark.parametrize(
    ("n", "bits", "d"),
    [(20, 8, 2), (30, 12, 3), (22, 14, 4), (18, 15, 5), (15, 14, 6), (14, 13, 7), (14, 13, 8)],
)
def test_every_kind_of_move_keeps_the_distance(n, bits, d):
    rng, sizes = Random(n), []
    for _ in range(3):
        parent = random_parent(rng, n, bits)
        walk = walk_on(parent, d, rng)
        orbits = [[j, j + 1] for j in range(0, n - 1, 2)]
        sets = [walk.reach_in_orbits(orbits, 30, inf, never)]
        assert all(j ^ 1 in sets[0] for j in sets[0])
        walk.start_from([])
        sets.append(walk.leap(bits, inf, never))
        for _ in range(4):
            walk.reach(bits, 3, inf, never)
            sets.append(walk.punctures())
        assert all(distance_is_kept(puncture(parent, columns), d) for columns in sets)
        sizes += map(len, sets)
    assert max(sizes) >= 2


@pytest.mark.parametrize(("n", "bits", "d"), [(24, 10, 3), (20, 12, 4), (17, 13, 5), (15, 13, 6)])
def test_a_step_loses_a_puncture_only_if_no_exchange_is_possible(n, bits, d):
    rng, outcomes = Random(n), set()
    while len(outcomes) < 2:
        parent = random_parent(rng, n, bits)
        search = PunctureSearch(parent, d, rng)
        search.climb(Budget(), 30)
        if not (held := search.punctures):
            continue
        walk = walk_on(parent, d, rng)
        walk.start_from(held)
        walk.reach(bits, 1, inf, never)
        others = ({*held, new} - {old} for old in held for new in range(n) if new not in held)
        sets = (s for s in others if rank(parent.bit_columns[j] for j in s) == len(s))
        is_possible = any(distance_is_kept(puncture(parent, sorted(s)), d) for s in sets)
        assert (len(walk.punctures()) >= len(held)) == is_possible
        outcomes.add(is_possible)


@pytest.mark.parametrize("d", range(2, 10))
def test_a_planted_word_is_found_in_a_matrix_of_many_buckets(d):
    rng, n = Random(d), 60
    for size in (d, d, d, d, d - 1, d + 1):
        columns = [rng.getrandbits(60) for _ in range(n)]
        first, *others = rng.sample(range(n), size)
        columns[first] = effect(columns, others)
        parent = Code.from_bit_columns(columns, 60, 0)
        assert walk_on(parent, d, rng).allows(first, inf, never) == (size > d)
        walk = walk_on(parent, d, rng)
        walk.confine([first])
        assert walk.leap(1, inf, never) == [first] * (size > d)


def test_sizes_beyond_the_core_are_refused():
    with pytest.raises(ValueError, match="too many columns"):
        core.PunctureWalk([], core.MAX_COLUMNS, 0, 3, 0)
    with pytest.raises(ValueError, match="wrong length"):
        core.PunctureWalk([b"\xff"], 7, 0, 3, 0)
    with pytest.raises(ValueError, match="out of range"):
        core.light_effects([1], [1], core.MAX_DISTANCE + 1, inf, never)
    with pytest.raises(ValueError, match="a syndrome and an effect"):
        core.light_effects([1, 2], [1], 3, inf, never)
    with pytest.raises(ValueError, match="one image for each"):
        core.OutputWalk([1], [3], [1], 1, 0)
    with pytest.raises(ValueError, match="no such class"):
        core.ClassWalk([2], [0, 1], [[]], 0)


@pytest.mark.parametrize(
    ("columns", "message"), [([4], "no such"), ([1, 1], "twice"), ([0, 1], "independent")]
)
def test_punctures_that_cannot_be_made_are_refused(columns, message):
    with pytest.raises(ValueError, match=message):
        walk_on(Code([0b1111], 4), 2, Random(0)).start_from(columns)
