import random

import pytest

from triortho._core import gf2 as _gf2
from triortho._core.code import transpose


def span(vectors):
    words = {0}
    for vector in vectors:
        words |= {word ^ vector for word in words}
    return words


def overlaps(rows, vector):
    return [(row & vector).bit_count() % 2 for row in rows]


@pytest.fixture(params=range(40))
def system(request):
    rng = random.Random(request.param)
    width = rng.randrange(8)
    return [rng.getrandbits(width) for _ in range(rng.randrange(8))], width


def test_basis_agrees_with_the_listed_span(system):
    rows, width = system
    basis, words = _gf2.Basis(rows), span(rows)
    assert 2 ** _gf2.rank(rows) == len(words)
    assert span(basis) == span(_gf2.independent(rows)) == words
    assert len(_gf2.independent(rows)) == len(basis)
    assert basis.reduced_rows() == _gf2.Basis(words).reduced_rows()
    for vector in range(1 << width):
        assert basis.reduce(vector) == min(vector ^ word for word in words)
        assert (vector in basis) == (vector in words)


def test_null_space_is_every_orthogonal_vector(system):
    rows, width = system
    basis = _gf2.null_space(rows, width)
    assert len(basis) == width - _gf2.rank(rows)
    assert span(basis) == {x for x in range(1 << width) if not any(overlaps(rows, x))}


def test_solve_succeeds_exactly_when_a_solution_exists(system):
    rows, width = system
    reachable = [overlaps(rows, x) for x in range(1 << width)]
    for wanted in range(1 << len(rows)):
        parities = [wanted >> i & 1 for i in range(len(rows))]
        solution = _gf2.solve(rows, parities)
        assert (solution is not None) == (parities in reachable)
        assert solution is None or overlaps(rows, solution) == parities


def test_express_finds_a_sum_exactly_within_the_span(system):
    rows, width = system
    for target in range(1 << width):
        choice = _gf2.express(rows, target)
        assert (choice is not None) == (target in span(rows))
        if choice is not None:
            total = 0
            for index in _gf2.support(choice):
                total ^= rows[index]
            assert total == target


@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 70])
@pytest.mark.parametrize("width", [0, 1, 7, 8, 9, 130])
def test_transposing_moves_every_bit(count, width):
    rng = random.Random(count + width)
    rows = [rng.getrandbits(width) for _ in range(count)]
    columns = [sum((row >> j & 1) << i for i, row in enumerate(rows)) for j in range(width)]
    assert transpose(rows, width) == tuple(columns)
