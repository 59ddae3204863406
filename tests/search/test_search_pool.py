import math
from itertools import combinations_with_replacement, product
from random import Random

import pytest

from triortho import verify
from triortho._catalog.published.derived import Lengths, Part
from triortho._core.gate import NAMES, Gate
from triortho._core.named import bh49, bh_family, rm15
from triortho._core.standard_basis import as_gate
from triortho._verifier import certify
from triortho.search.bandit import WorkBandit
from triortho.search.candidate import Candidate
from triortho.search.constructions.gates import cube
from triortho.search.derived import Derivations
from triortho.search.goal import Cell, Goal
from triortho.search.pool import Pool
from triortho.search.starts import WAYS
from triortho.search.turn import Turn


def filled_pool(**options):
    news = []
    pool = Pool(on_news=news.append, **options)
    pool.offer(Candidate.given(bh49(), 5))
    pool.offer(Candidate.given(rm15(), 3))
    return pool, news


def test_what_follows_has_the_distance_that_it_claims():
    pool, news = filled_pool()
    assert [pool.least_n(Cell.t(3, d)) for d in (3, 4, 5)] == [45, 144, 147]
    for cell in (Cell.t(k, d) for k in (1, 2, 3) for d in (2, 3, 4, 5)):
        best = pool.shelf(cell)[0]
        assert (best.cell, best.n) == (cell, pool.least_n(cell))
        assert verify(best.code).d >= cell.d
    assert len(news) == 2


@pytest.mark.parametrize("seed", range(5))
def test_routes_are_as_short_as_any_choice_of_parts(seed):
    rng = Random(seed)
    lengths = {Cell.t(rng.randint(1, 5), rng.randint(2, 5)): rng.randint(20, 90) for _ in range(6)}
    derivations = Derivations(lengths, None)
    for k, d in ((k, d) for k in range(1, 6) for d in range(2, 6)):
        fit = [cell for cell in lengths if cell.d >= d]
        sums = (s for size in range(1, k + 1) for s in combinations_with_replacement(fit, size))
        enough = [s for s in sums if sum(cell.k for cell in s) >= k]
        totals = [sum(lengths[cell] - (cell.d - d) for cell in s) for s in enough]
        assert derivations.least_n(Cell.t(k, d)) == min(totals, default=float("inf"))


@pytest.mark.parametrize("seed", range(20))
def test_the_search_can_build_every_length_that_the_tables_derive(seed):
    rng, gate = Random(seed), lambda copies, kind: as_gate(f"{copies}{NAMES[kind]}")
    cells = {(rng.randint(1, 7), rng.randint(2, 5), rng.choice([0, 0, 1, 2])) for _ in range(9)}
    parts = [Part(rng.randint(20, 90), *cell) for cell in sorted(cells)]
    tables = Lengths(parts)
    search = Derivations({Cell(gate(p.copies, p.kind), p.d): p.n for p in parts}, None)
    for copies, d, kind in product(range(1, 4), range(2, 6), range(3)):
        listed = tables.least(copies, d, kind)
        n, built = listed.n if listed else math.inf, search.least_n(Cell(gate(copies, kind), d))
        # The tables always charge a column for the all-ones check; an even length needs none.
        assert built <= n if NAMES[kind] == "CCZ" else built == n


def test_a_large_mixed_gate_is_derived_by_kind():
    pool, _ = filled_pool()
    pool.offer(Candidate.given(cube(), 2, gate=as_gate("CCZ")))
    pool.offer(Candidate.given(bh_family(20), 2))
    cell = Cell(as_gate("20T+CS+12CCZ"), 2)
    assert pool.least_n(cell) == 68 + 42 + 12 * 7  # the cubes share their check
    code = pool.shelf(cell)[0]
    assert certify(code.code, gate=cell.gate, d=2, workers=1).n <= pool.least_n(cell)


def test_routes_to_a_large_gate_make_no_gate_on_the_way(monkeypatch):
    derivations = Derivations({Cell.t(1, 3): 15}, None)
    cells = [Cell(as_gate(name), 3) for name in ("300CCZ", "200T+100CS+100CCZ")]
    assert all(cell.gate.counts for cell in cells)
    monkeypatch.setattr(Gate, "__post_init__", lambda _: pytest.fail("a gate was made"))
    assert [derivations.least_n(cell) for cell in cells] == [15 * 1801, 15 * 1100]


def test_an_equal_code_and_a_plain_sum_are_no_news():
    pool, news = filled_pool()
    assert not pool.offer(Candidate.given(bh49(), 5))
    assert not pool.offer(news[0].plus(news[0]))
    assert len(news) == 2


def test_a_watched_cell_follows_the_others_at_once():
    _, news = filled_pool(watched=[Cell.t(2, 3)])
    assert [found.n for found in news if found.k == 2][-1:] == [30]


def test_a_promise_is_built_only_when_a_cell_needs_it():
    pool, news = filled_pool()
    pool.promise(Cell.t(4, 2), 20, lambda: Candidate.given(bh_family(4), 2))
    pool.promise(Cell.t(2, 5), 200, lambda: 1 / 0)
    assert (pool.least_n(Cell.t(3, 2)), len(news)) == (20, 2)
    assert (pool.shelf(Cell.t(3, 2))[0].k, pool.shelf(Cell.t(2, 5))[0].n) == (3, 98)
    assert news[2].cell == Cell.t(4, 2)


def test_nothing_above_the_column_limit_is_built():
    pool, _ = filled_pool(max_columns=100)
    assert (len(pool.shelf(Cell.t(2, 5))), len(pool.shelf(Cell.t(3, 5)))) == (1, 0)


@pytest.mark.parametrize(
    "name",
    [
        "summed",
        "weaker",
        "polished",
        "dropped",
        "weakly_summed",
        "doubled",
        "stronger",
        "punctured",
    ],
)
def test_each_way_gives_the_outputs_asked_for(name):
    pool, _ = filled_pool()
    if name == "dropped":
        larger, pool = pool.shelf(Cell.t(8, 4)), Pool()
        pool.hold(larger)
    start = WAYS[name].make(Turn(pool, Goal(*Cell.t(2, 4)), Random(0)))
    report = verify(start.code)
    assert (report.triorthogonal, report.k) == (True, 2)
    assert report.d >= start.d


def test_work_goes_where_it_pays():
    rota, turns = WorkBandit({"barren": 1.0, "fertile": 1.0}), []
    for turn in range(100):
        choice = rota.in_turn()[0]
        turns.append(choice)
        rota.record(choice, 1.0, gained=choice == "fertile" and turn % 7 == 0)
    assert 0 < turns.count("barren") < turns.count("fertile") / 3
