from itertools import combinations
from random import Random

import pytest

from triortho import Code, InputError, read_code, verify
from triortho._core.gf2 import Basis, rank
from triortho._core.named import bh14, bh49, bh_family, rm15
from triortho._core.recipe import pack_row
from triortho.search.constructions.monomials import reed_muller
from triortho.search.constructions.operations import (
    contract,
    contract_in_turn,
    direct_sum,
    drop_outputs,
    puncture,
    shorten,
    tidy,
    unpuncture,
    with_parity_check,
)


def parameters(code):
    report = verify(code, workers=1, count_words=False)
    assert report.triorthogonal
    return report.n, report.k, report.d


def test_named_codes_have_the_papers_parameters():
    assert parameters(rm15()) == (15, 1, 3)
    assert parameters(bh14()) == (14, 2, 2)
    assert parameters(bh49()) == (49, 1, 5)
    assert verify(bh49()).A_d == 1411
    for k in range(2, 21, 2):
        assert parameters(bh_family(k)) == (3 * k + 8, k, 2)


def test_bh49_is_the_published_matrix(shared):
    published = read_code(shared / "instances" / "bh49.txt")
    assert Basis(bh49().even_rows).reduced_rows() == Basis(published.even_rows).reduced_rows()


def test_direct_sum_adds_sizes_and_keeps_the_least_distance():
    assert parameters(direct_sum(rm15(), bh49(), rm15())) == (79, 3, 3)
    assert direct_sum(bh14()) == bh14()


def test_dropping_outputs_cancels_columns_that_become_equal():
    assert parameters(drop_outputs(bh_family(6), 2)) == (14, 2, 2)
    assert parameters(drop_outputs(bh_family(6), [5, 0, 3]))[1:] == (3, 2)
    assert drop_outputs(bh_family(4), 4).k == 4


def test_shortening_any_column_costs_at_most_one_unit_of_distance():
    for column in range(0, 49, 6):
        n, k, d = parameters(shorten(bh49(), column))
        assert (n, k) == (48, 1)
        assert d >= 4


def test_contracting_two_15_qubit_codes_gives_the_28_qubit_code():
    code = contract(direct_sum(rm15(), rm15()), 3, 20)
    assert parameters(code) == (28, 2, 3)
    assert code.num_rows == 9


def test_every_contraction_is_triorthogonal_and_shorter():
    rng, code = Random(1), direct_sum(bh49(), rm15())
    for i, j in rng.sample(list(combinations(range(code.n), 2)), 40):
        n, k, _ = parameters(contract(code, i, j))
        assert n <= code.n - 2
        assert k == 2


def slowly_contracted(outputs, evens, i, j):
    """On rows that are lists of bits."""
    if differing := [row for row in evens if row[i] != row[j]]:
        outputs, evens = (
            [[x ^ y & (r[i] ^ r[j]) for x, y in zip(r, differing[-1], strict=True)] for r in part]
            for part in (outputs, evens)
        )
    columns = list(zip(*outputs, *evens, strict=True))
    kept = [x for x, c in enumerate(columns) if any(c) and columns.count(c) % 2]
    kept = [x for x in kept if columns.index(columns[x]) == x]
    outputs, evens = ([[row[x] for x in kept] for row in part] for part in (outputs, evens))
    ranks = [rank(map(packed, evens[:size])) for size in range(len(evens) + 1)]
    return outputs, [row for x, row in enumerate(evens) if ranks[x] < ranks[x + 1]]


def packed(bits):
    return sum(bit << at for at, bit in enumerate(bits))


@pytest.mark.parametrize("seed", range(60))
def test_contractions_in_turn_match_a_slow_twin(seed):
    rng, moves = Random(seed), []

    def draw(count, n):
        return [[int(rng.random() < 0.3) for _ in range(n)] for _ in range(count)]

    outputs, evens = draw(2, 40), draw(rng.randrange(4, 9), 40)
    start = Code.of(map(packed, outputs), map(packed, evens), 40)
    while len(moves) < 6 and (n := len(outputs[0])) > 1:
        added = draw(rng.randrange(3), n) + evens[: rng.randrange(2)]
        i, j = rng.sample(range(n), 2)
        evens = evens + added
        if all(r[i] == r[j] for r in evens) and any(r[i] != r[j] for r in outputs):
            with pytest.raises(InputError, match="no even row tells"):
                contract_in_turn(start, [*moves, ([pack_row(packed(r)) for r in added], i, j)])
            break
        moves.append(([pack_row(packed(row)) for row in added], i, j))
        outputs, evens = slowly_contracted(outputs, evens, i, j)
        expected = Code.of(map(packed, outputs), map(packed, evens), len(outputs[0]))
        assert contract_in_turn(start, moves) == expected


def test_puncturing_reed_muller_codes():
    assert parameters(puncture(reed_muller(1, 4), [5])) == (15, 1, 3)
    assert parameters(puncture(reed_muller(1, 4), [0, 9])) == (14, 2, 2)
    assert parameters(puncture(rm15(), [0])) == (14, 2, 2)


def test_unpuncturing_is_undone_by_puncturing():
    parent = unpuncture(bh14())
    assert (parent.n, parent.k) == (16, 0)
    assert verify(parent).triorthogonal
    assert puncture(parent, [14, 15]) == bh14()


def test_the_parity_check_takes_a_column_only_when_needed():
    for code, n in ((rm15(), 15), (shorten(bh49(), 0), 49), (direct_sum(rm15(), bh14()), 29)):
        checked = with_parity_check(code)
        assert parameters(checked)[:2] == (n, code.k)
        assert (1 << n) - 1 in Basis(checked.bit_rows)


def test_tidy_removes_what_does_nothing():
    columns = [*rm15().bit_columns, 0, 7, 7]
    padded = Code.from_bit_columns(columns, 5)
    padded = Code((*padded.bit_rows, padded.bit_rows[1] ^ padded.bit_rows[2]), padded.n)
    assert tidy(padded) == rm15()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: direct_sum(), "at least one code"),
        (lambda: drop_outputs(bh14(), 3), "at most 2"),
        (lambda: drop_outputs(bh14(), []), "at least one output"),
        (lambda: drop_outputs(bh14(), [1, 1]), "none twice"),
        (lambda: shorten(rm15(), 15), "at most 14"),
        (lambda: shorten(Code((1,), 1), 0), "no even row"),
        (lambda: contract(rm15(), 2, 2), "two different columns"),
        (lambda: contract(bh14(), 0, 7), "no even row tells"),
        (lambda: puncture(reed_muller(1, 4), [1, 1]), "twice"),
        (lambda: puncture(reed_muller(1, 4), [0, 1, 2, 3]), "column 3 cannot be punctured"),
        (lambda: bh_family(3), "even k only"),
    ],
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
