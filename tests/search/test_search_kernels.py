from collections import Counter
from itertools import islice
from random import Random

import pytest
import search_twins as twin
from reference import disguised, rank

from triortho import Code, Gate, build, replay, verify
from triortho._catalog import code_id
from triortho._core.gf2 import combine
from triortho._core.named import bh49, bh_family, rm15
from triortho._native import archive as core
from triortho._verifier.enumerators import count_faults
from triortho.search.archive.run import Run, from_core, to_core
from triortho.search.archive.settings import Settings
from triortho.search.archive.styles import draw_style
from triortho.search.candidate import Candidate
from triortho.search.constructions.operations import contract, direct_sum, shorten
from triortho.search.goal import Goal
from triortho.search.result import as_find

# Widths on both sides of each word boundary, and heights past one and two words.
CODES = {
    "15": rm15(),
    "49": bh49(),
    "62": bh_family(18),
    "64": direct_sum(bh49(), rm15()),
    "128": direct_sum(bh49(), bh49(), rm15(), rm15()),
    "tall": direct_sum(*[bh49()] * 5, rm15()),
    "many outputs": bh_family(66),
}


def as_matrix(columns, k, rows):
    words = [column >> shift & (1 << 64) - 1 for column in columns for shift in range(0, rows, 64)]
    return core.Matrix(k, rows, words)


def columns_of(matrix):
    code = from_core(matrix, 0)
    return list(Code.from_bit_columns(code.bit_rows, code.n).bit_rows)


def random_columns(rng, n, k, rows, dimension):
    """Columns with few independent even parts, so that light faults abound."""
    basis = [rng.getrandbits(rows - k) << k for _ in range(dimension)]
    columns = [rng.getrandbits(k) if rng.random() < 0.5 else 0 for _ in range(n)]
    for vector in basis:
        columns = [column ^ vector * rng.getrandbits(1) for column in columns]
    return columns


@pytest.mark.parametrize("k, rows", [(1, 9), (3, 63), (2, 64), (3, 130), (30, 50), (70, 140)])
@pytest.mark.parametrize("n, max_weight", [(1, 4), (3, 6), (7, 10), (14, 8), (19, 6), (47, 3)])
def test_fault_counts_match_the_twin(k, rows, n, max_weight):
    rng = Random(n * rows)
    columns = random_columns(rng, n, k, rows, rng.randint(2, 7))
    counts = core.count_faults(as_matrix(columns, k, rows), max_weight, n)
    assert counts == twin.fault_counts(columns, k, max_weight)


@pytest.mark.parametrize("name, max_weight", [("49", 8), ("62", 6), ("64", 6)])
def test_fault_counts_over_many_buckets_match_the_verifier(name, max_weight):
    code = CODES[name]
    counts = core.count_faults(to_core(disguised(code, Random(1))), max_weight, 1)
    assert counts == [count.total for count in count_faults(code, max_weight)]


@pytest.mark.parametrize("rows", [3, 64, 65, 200])
def test_cancelling_matches_the_twin(rows):
    rng = Random(rows)
    for n in (1, 8, 63, 300):
        values = [0, 1, 1 << rows - 1, *(rng.getrandbits(rows) for _ in range(n // 2))]
        columns = rng.choices(values, k=n)
        result = core.cancelled(as_matrix(columns, 1, rows))
        assert sorted(columns_of(result)) == twin.cancelled(columns)


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("spare_column", [False, True])
def test_saturation_leaves_independent_rows_and_no_room(name, spare_column):
    code, rng = disguised(CODES[name], Random(2)), Random(3)
    evens = rng.sample(code.even_rows, 2 * len(code.even_rows) // 3)
    start = Code((*code.output_rows, 0, *evens, evens[0] ^ evens[1]), code.n)
    assert twin.has_room_for_a_row(start)
    result = from_core(
        core.saturated(to_core(start), 1000, spare_column, 4, core.StopFlag()), start.k
    )
    assert twin.obeys_the_equations(result, code.k)
    assert code.n <= result.n <= code.n + spare_column
    assert rank(result.bit_rows) == rank(result.bit_rows + start.bit_rows)
    assert rank(result.bit_rows) == result.num_rows
    assert not twin.has_room_for_a_row(result)


@pytest.mark.parametrize("k, rows", [(1, 9), (3, 130), (30, 50)])
def test_the_quick_count_of_weight_3_matches_the_twin(k, rows):
    rng = Random(rows)
    basis = [rng.getrandbits(rows - k) << k for _ in range(7)]
    syndromes = {combine(basis, choice) for choice in rng.sample(range(1, 128), 40)} - {0}
    columns = [syndrome | rng.getrandbits(k) * rng.getrandbits(1) for syndrome in syndromes]
    expected = twin.fault_counts(columns, k, 3)[3]
    assert core.count_triples(as_matrix(columns, k, rows), 1) == expected > 0


@pytest.mark.parametrize("max_weight", [4, 5, 6])
def test_a_screen_is_right_whenever_it_says_that_there_is_a_fault_or_none(max_weight):
    rng, verdicts = Random(max_weight), Counter()
    part = {4: bh49(), 5: shorten(build("chain", 7), 0), 6: build("chain", 7)}[max_weight]
    parent = disguised(direct_sum(part, part), rng)
    for seed in range(40):
        i, j = rng.sample(range(parent.n), 2)
        child = to_core(contract(parent, i, j))
        has_fault = any(core.count_faults(child, max_weight, seed))
        verdict = core.screened(to_core(parent), i, j, max_weight, seed)
        verdicts[verdict] += 1
        if verdict != core.Verdict.NONE_SEEN:
            assert has_fault == (verdict != core.Verdict.NONE)
        if max_weight == 5:
            assert core.is_clean_up_to_five(child, seed) != has_fault
    assert len(verdicts) == 2 and core.Verdict.OVER_BUDGET in verdicts


@pytest.mark.parametrize("name", [*CODES, "wide"])
@pytest.mark.parametrize("spare_column", [False, True])
def test_the_room_test_passes_full_matrices_and_no_other(name, spare_column):
    code = CODES.get(name) or direct_sum(*[bh49()] * 7)
    full = from_core(core.saturated(to_core(code), 1000, False, 0, core.StopFlag()), code.k)
    padded = Code(full.bit_rows, full.n + spare_column)
    passes = [core.is_surely_full(to_core(full), spare_column, seed) for seed in range(5)]
    assert any(passes) != twin.has_room_for_a_row(padded)
    for rows in (full.bit_rows[:-1], (*full.bit_rows[:-1], full.bit_rows[-2])):
        assert not core.is_surely_full(to_core(Code(rows, full.n)), spare_column, 0)


def test_saturation_stops_at_the_row_limit():
    start = Code(bh49().bit_rows[:5], 49)
    assert core.saturated(to_core(start), 7, False, 0, core.StopFlag()).rows == 7


def test_saturation_ends_when_it_is_told_to():
    stop = core.StopFlag()
    stop.set()
    assert core.saturated(to_core(Code(bh49().bit_rows[:5], 49)), 1000, False, 0, stop).rows == 5


@pytest.mark.parametrize("name", CODES)
def test_moves_keep_the_equations(name):
    code = disguised(CODES[name], Random(5))
    changes = set()
    for seed in range(4):
        for move in (core.split, core.projected):
            before, code = code, from_core(move(to_core(code), seed), code.k)
            assert twin.obeys_the_equations(code, before.k)
            assert sorted(code.bit_columns) == twin.cancelled(code.bit_columns)
            changes.add(code.num_rows - before.num_rows)
    assert changes >= {1, -1}


def finds_of(start, goal, patience, max_bytes=1 << 24):
    style, stop = draw_style(goal.d, Random(0)), core.StopFlag()
    settings = Settings(goal.d, start.n + 12, start.n + 12, None, "n", style, max_bytes, 0)
    run = Run(Candidate.given(start, 1), settings, stop)
    finds = []
    for find in run.finds(patience, start.n, lambda steps: None):
        finds.append(find.code)
        if len(finds) == 4:
            break
    return run, finds


def test_a_run_works_past_64_rows_and_256_columns():
    start = CODES["tall"]
    assert start.num_rows > 64 and start.n > 256
    _, finds = finds_of(start, Goal(start.claimed_gate, 3), 10**8)
    report = verify(finds[-1])
    assert finds[-1].n < start.n
    assert (report.triorthogonal, report.k) == (True, start.k)
    assert report.d >= 3


@pytest.mark.parametrize("d", [4, 5, 6, 7])
def test_a_large_run_keeps_its_distance_and_replays(d):
    start = direct_sum(*[bh49()] * 5) if d < 6 else direct_sum(*[build("chain", 7)] * 3)
    settings = Settings(
        d, start.n + 12, start.n + 12, None, "n", draw_style(d, Random(0)), 1 << 24, 0
    )
    run = Run(Candidate.given(start, 1), settings, core.StopFlag())
    *_, last = islice(run.finds(10**9, start.n, lambda steps: None), 3)
    assert last.n < start.n and verify(last.code, count_words=False).d >= d
    assert replay(as_find(last, None)).replayed


def test_the_path_of_a_seed_changes_only_with_the_revision():
    """Stored search steps rest on this: raise kRevision with the values."""
    paths = [
        finds_of(CODES[name], Goal(CODES[name].claimed_gate, d), 10**8)[1][-1]
        for name, d in (("64", 3), ("tall", 3), ("128", 4))
    ]
    assert (core.REVISION, [code_id(code) for code in paths]) == (
        2,
        ["n30-k2-r10-0b456c05a0eb", "n254-k6-r72-8185fc1e2f84", "n110-k4-r27-eede11483892"],
    )


def test_an_archive_stays_within_its_bytes():
    def bytes_after_a_run(limit):
        return finds_of(bh49(), Goal(Gate.t(1), 5), 3 * 10**7, limit)[0].bytes

    assert bytes_after_a_run(8000) <= 8000 < bytes_after_a_run(1 << 24)


@pytest.mark.parametrize(
    "k, rows, words", [(0, 3, [1]), (4, 3, [1]), (1, 3, []), (1, 3, [8]), (1, 70, [1, 1, 1])]
)
def test_the_core_refuses_a_malformed_matrix(k, rows, words):
    with pytest.raises(ValueError):
        core.Matrix(k, rows, words)
