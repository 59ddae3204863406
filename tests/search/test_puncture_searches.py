from itertools import count
from random import Random

import pytest

from triortho import Code, InputError, replay
from triortho._core.code import transpose
from triortho._core.gate import Gate
from triortho._core.gf2 import Basis, combine
from triortho._core.named import bh49, rm15
from triortho._core.standard_basis import as_gate, parities
from triortho._verifier import certify
from triortho.search.algebraic import punctures
from triortho.search.algebraic.check_sets import symmetric_check_sets
from triortho.search.algebraic.outputs import OutputSearch
from triortho.search.algebraic.packing import walk_on
from triortho.search.algebraic.parents import named_parent
from triortho.search.algebraic.propose import _Rounds, propose
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.algebraic.rework import improved, rework
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate
from triortho.search.constructions.monomials import Grid
from triortho.search.constructions.operations import direct_sum, puncture
from triortho.search.goal import Cell, Goal
from triortho.search.pool import Pool
from triortho.search.result import as_find
from triortho.search.starts import open_pool
from triortho.search.stored import known_code
from triortho.search.turn import Turn

AMPLE_SECONDS = 600


@pytest.mark.parametrize(
    ("parent", "k", "d"),
    [
        ("rm:2,7", 12, 4),
        ("rm:2,7", 2, 6),
        ("monomial:224:0/1", 16, 5),
        ("monomial:224:0/1", 10, 6),
        ("monomial:224:0/1", 5, 7),
        ("rm:3,10", 130, 4),  # more rows than one word holds
    ],
)
def test_punctures_keep_the_distance(parent, k, d):
    parent = named_parent(parent).code
    code, columns = PunctureSearch(parent, d, Random(1)).reach(k, Budget())
    assert code == puncture(parent, columns)
    assert certify(code, gate=Gate.t(k), d=d, workers=1).n == parent.n - k


def test_an_endless_walk_ends_at_each_limit():
    search = PunctureSearch(named_parent("rm:2,7").code, 4, Random(1))
    calls = count()
    assert search.reach(25, Budget(), max_steps=50) is None
    assert search.reach(25, Budget(0.01)) is None
    assert search.reach(25, Budget(should_stop=lambda: next(calls) > 1)) is None


def test_an_interrupt_passes_through_the_core():
    def interrupt():
        raise KeyboardInterrupt

    search = PunctureSearch(named_parent("rm:2,7").code, 4, Random(1))
    with pytest.raises(KeyboardInterrupt):
        search.reach(25, Budget(should_stop=interrupt))
    assert search.reach(5, Budget())[0].k == 5


def test_outputs_come_in_orbits_of_the_symmetry():
    grid = Grid([63])
    evens, symmetry = grid.code([(1,)]), grid.permutation(1, [9])
    code = OutputSearch(evens, 3, Random(1), Budget(), symmetry=symmetry).reach(11, Budget())
    certify(code, gate=Gate.t(11), d=3, workers=1)
    span, moved = Basis(evens.bit_rows), [1 << column for column in symmetry]
    outputs = {span.reduce(row) for row in code.output_rows}
    assert outputs == {span.reduce(combine(moved, row)) for row in outputs}


def test_outputs_avoid_the_light_faults():
    evens = Code(bh49().even_rows, 49)
    code = OutputSearch(evens, 5, Random(1), Budget()).reach(1, Budget())
    certify(code, gate=Gate.t(1), d=5, workers=1)
    assert OutputSearch(evens, 6, Random(1), Budget()).reach(1, Budget()) is None


def test_a_false_symmetry_is_refused():
    swap = [1, 0, *range(2, 63)]
    with pytest.raises(InputError, match="does not keep"):
        OutputSearch(Grid([63]).code([(1,)]), 3, Random(1), Budget(), symmetry=swap)


def contracted(start):
    search = PunctureSearch(start.code, start.d, Random(1))
    while search.contract(Budget()):
        pass
    return search.candidate(start, Budget())


def test_contractions_keep_the_distance():
    found = contracted(Candidate.given(direct_sum(bh49(), bh49()), 5))
    certify(found.code, gate=Gate.t(2), d=5, workers=1)
    moves = len(found.recipe.arguments["moves"])
    assert moves > 1 and found.n <= 98 - 2 * moves


def test_saturation_restores_a_deleted_even_row():
    whole = puncture(named_parent("rm:2,7").code, [0])
    start = Candidate.given(Code(whole.bit_rows[:-1], whole.n), 3)
    search = PunctureSearch(start.code, 3, Random(1))
    assert [search.saturate(Budget()) for _ in range(2)] == [1, 0]
    code = search.candidate(start, Budget()).code
    assert Basis(code.even_rows).reduced_rows() == Basis(whole.even_rows).reduced_rows()


@pytest.mark.parametrize("gate", ["CS", "CCZ"])
def test_contractions_keep_any_gate(gate):
    gate = as_gate(gate)
    masks = parities(gate)
    t_code = direct_sum(*[rm15()] * len(masks))
    outputs = (combine(t_code.output_rows, choice) for choice in transpose(masks, gate.k))
    start = Candidate.given(Code.of(outputs, t_code.even_rows, t_code.n), 3, gate=gate)
    found = contracted(start)
    assert found.gate == gate
    assert certify(found.code, gate=gate, d=3, workers=1).n < start.n


def test_a_walk_goes_on_after_it_has_contracted_its_parent():
    parent = named_parent("monomial:224:0/1")
    search = PunctureSearch(parent.code, 6, Random(1))
    search.choose(3, Budget())
    assert all(search.contract(Budget()) for _ in range(3))
    code, _ = search.reach(5, Budget())
    found = search.candidate(parent, Budget())
    assert found.code == code and (code.n, code.k) == (search.n, search.k)
    assert certify(code, gate=Gate.t(5), d=6, workers=1).n <= 224 - 5 - 6
    assert replay(as_find(found, None)).replayed


@pytest.mark.parametrize(
    ("k", "d", "n"),
    [(11, 3, 63), (6, 4, 84), (18, 4, 142), (12, 5, 208), (73, 3, 287), (56, 5, 456)],
)
def test_proposals_are_sound_and_reach_known_lengths(k, d, n):
    news, cell = [], Cell.t(k, d)
    pool = Pool(on_news=news.append)
    open_pool(pool, [cell], from_scratch=False)
    budget = Budget(should_stop=lambda: pool.least_n(cell) <= n)
    propose(Turn(pool, Goal(*cell), Random(1), budget, AMPLE_SECONDS))
    for found in news:
        certify(found.code, gate=found.gate, d=found.d, workers=1)
        assert replay(as_find(found, None)).replayed
    assert pool.least_n(cell) <= n


def test_a_four_block_parent_too_long_for_the_walk_is_passed_over():
    turn = Turn(Pool(), Goal(Gate.t(1000), 3), Random(1))
    assert list(_Rounds(turn)._from_four_blocks()) == []
    assert turn.budget.used > 0


def test_a_check_set_carries_eight_outputs_on_56_columns():
    rng = Random(1)
    samples = (sample for _ in range(5000) for sample in symmetric_check_sets(56, 56, rng))
    searches = (OutputSearch(evens, 3, rng, Budget(), symmetry=g) for evens, g in samples)
    code = next(filter(None, (search.reach(8, Budget(), max_steps=3) for search in searches)))
    assert certify(code, gate=Gate.t(8), d=3, workers=1).n == 56


def test_reworking_builds_on_the_pool_and_names_the_parents():
    pool = Pool()
    pool.hold([known_code(bh49(), 5)])
    turn = Turn(pool, Goal(Gate.t(2), 5), Random(1))
    made = [found for _ in range(12) for found in rework(turn, 0.003)]
    for found in made:
        certify(found.code, gate=found.gate, d=5, workers=1)
        assert found.parents == (bh49(),)
    assert min(found.n for found in made if found.k == 2) < 98


@pytest.mark.parametrize(("max_bytes", "walks"), [(1 << 28, True), (1 << 16, False)])
def test_no_walk_begins_whose_tables_would_not_fit(monkeypatch, max_bytes, walks):
    begun = []
    monkeypatch.setattr(punctures, "walk_on", lambda *given: begun.append(1) or walk_on(*given))
    pool = Pool()
    pool.hold([known_code(direct_sum(bh49(), bh49()), 5)])
    propose(Turn(pool, Goal(Gate.t(12), 5), Random(1), max_bytes=max_bytes))
    assert bool(begun) == walks


def test_a_stop_request_ends_the_search():
    calls = count()
    budget = Budget(should_stop=lambda: next(calls) > 3)
    assert propose(Turn(Pool(), Goal(Gate.t(60), 7), Random(1), budget, 1e9)) is None


def test_a_stop_request_ends_a_run_of_contractions_that_all_succeed():
    start = Candidate.given(direct_sum(*[bh49()] * 4), 3)
    lengths = []
    for stops in True, False:
        search = PunctureSearch(start.code, 3, Random(1))
        budget = Budget(should_stop=lambda stops=stops, search=search: stops and search.n < start.n)
        turn = Turn(Pool(), Goal(Gate.t(4), 3), Random(1), budget)
        lengths += [found.n for found in improved(start, search, turn, 0.001)]
    stopped, finished = lengths
    assert finished + 20 < stopped < start.n
