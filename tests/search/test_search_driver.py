import threading

import pytest

import triortho._core.named
import triortho.search.driver
import triortho.search.workers
from triortho import (
    Code,
    InputError,
    Interrupted,
    VerificationError,
    run_campaign,
    search_code,
    verify,
)
from triortho._catalog.published.least import proved_least_n
from triortho._core.named import bh14, bh49, rm15
from triortho._verifier import Unproved
from triortho.search.candidate import Candidate
from triortho.search.constructions.operations import direct_sum

# Each search ends at its max_n long before this, even on a loaded machine.
PATIENT = {"time_limit": 300, "seed": 1, "workers": 1, "from_scratch": True}


@pytest.mark.parametrize(
    "n, k, d",
    [
        (14, 2, 2),
        (28, 2, 3),
        (44, 4, 3),
        (55, 7, 3),
        (48, 1, 4),
        (57, 2, 4),
        (62, 2, 5),
        (95, 1, 7),
    ],
)
def test_reaches_the_known_lengths_from_scratch(n, k, d):
    result = search_code(k, d, max_n=n, **PATIENT)
    report = verify(result.best.code, method="plain")
    assert (result.found, result.looked_up) == (True, False)
    assert (report.triorthogonal, report.n, report.k, report.d) == (True, n, k, d)


def test_the_49_qubit_code_is_found_without_the_stored_one(monkeypatch):
    monkeypatch.delattr(triortho._core.named, "_BH49_EVEN_ROWS")
    monkeypatch.delattr("triortho.search.api.shipped_codes")
    first, second = (search_code(1, 5, **{**PATIENT, "seed": seed}).best for seed in (1, 2))
    assert first.code.n == second.code.n == proved_least_n(1, 5) == 49
    assert first.code != second.code
    assert first.method.startswith("the 15-qubit code; archive search")


def test_one_seed_and_one_worker_repeat():
    first, second = (search_code(2, 4, max_n=57, **PATIENT) for _ in range(2))
    assert (first.best.code, first.steps) == (second.best.code, second.steps)


def test_a_seed_also_repeats_with_the_algebraic_parents(monkeypatch):
    monkeypatch.setattr("triortho.search.api.shipped_codes", lambda goal: [])
    options = {**PATIENT, "from_scratch": False}
    first, second = (search_code(6, 4, max_n=86, **options) for _ in range(2))
    assert "puncture" in first.best.method
    assert (first.best.code, first.steps) == (second.best.code, second.steps)


def test_a_shared_block_gives_distance_6():
    supplier = search_code(2, 5, max_n=62, **PATIENT).best.code
    result = search_code(2, 6, max_n=110, known=[supplier], **PATIENT)
    assert result.found and "double with" in result.best.method
    assert verify(result.best.code, method="cluster").d == 6


def test_the_starting_code_is_not_called_found_by_the_search():
    result = search_code(1, 3, **PATIENT)
    assert (result.best.code, result.looked_up, result.steps) == (rm15(), True, 0)


def test_a_code_that_cannot_be_proved_in_time_is_withheld(monkeypatch):
    def give_up(*_, **__):
        raise Unproved

    monkeypatch.setattr("triortho.search.driver.certify", give_up)
    result = search_code(2, 3, **PATIENT)
    assert (result.found, result.best, result.unproved_n) == (False, None, 28)


def test_two_workers_report_ever_shorter_codes_in_the_calling_thread():
    seen = []

    def note(find):
        seen.append((find.code.n, threading.current_thread()))

    search_code(2, 4, max_n=57, on_find=note, **{**PATIENT, "workers": 2})
    lengths = [n for n, _ in seen]
    assert lengths == sorted(set(lengths), reverse=True) and lengths[-1] == 57
    assert {thread for _, thread in seen} == {threading.current_thread()}


def test_a_given_code_is_not_called_a_find():
    finds = []
    result = search_code(1, 4, known=[bh49()], on_find=finds.append, **PATIENT)
    assert (result.best.code.n, result.looked_up, finds) == (48, True, [])
    assert result.best.parents == (bh49(),)


def test_a_start_is_improved_and_named_as_the_parent():
    start = direct_sum(bh49(), bh49())
    result = search_code(2, 5, start=[start], max_n=96, **PATIENT)
    assert (result.found, result.looked_up, result.best.parents) == (True, False, (start,))


@pytest.mark.parametrize("start", [bh14(), rm15(), rm15().to_numpy(), Code((1,), 1)])
def test_a_start_may_have_another_k_and_a_lower_distance(start):
    assert search_code(3, 3, start=start, **PATIENT).best.code.n == 35


def search_until(condition, k, d, **options):
    """The first find that meets `condition`. With a preference, nothing else ends the search."""

    def stop_when_met(find):
        if condition(find.verification):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        search_code(k, d, on_find=stop_when_met, **PATIENT, **options)
    return stop.value.result.best.verification


def test_prefers_fewer_rows():
    report = search_until(lambda r: (r.n, r.rows) == (49, 12), 1, 5, prefer="rows")
    assert (report.n, report.rows, report.d) == (49, 12, 5)


def test_prefers_a_lower_fault_count():
    report = search_until(lambda r: r.n == 44 and r.A_d <= 104, 4, 3, prefer="A_d")
    assert (report.n, report.A_d) == (44, 104)


def test_a_row_limit_is_kept_at_the_cost_of_length():
    result = search_code(2, 3, max_rows=8, max_n=35, **PATIENT)
    assert (result.best.code.n, result.best.code.num_rows) == (35, 8)


def test_an_impossible_length_is_not_found():
    result = search_code(1, 3, max_n=14, **PATIENT)
    assert (result.found, result.best.code.n) == (False, 15)


def test_a_wrong_claim_of_the_core_never_comes_out(monkeypatch):
    monkeypatch.setattr(
        triortho.search.workers.Run, "finds", lambda *_: [Candidate.given(rm15(), 5)]
    )
    finds = []
    with pytest.raises(VerificationError):
        search_code(1, 5, on_find=finds.append, **PATIENT)
    assert not finds


def test_an_error_in_a_worker_reaches_the_caller_and_ends_the_others(monkeypatch):
    monkeypatch.setattr(triortho.search.workers.Run, "finds", lambda *_: 1 / 0)
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        search_code(2, 5, **{**PATIENT, "workers": 2})
    assert threading.active_count() == before


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"k": 0}, "k must be at least 1"),
        ({"k": 1.5}, "k must be a whole number"),
        ({"d": 1}, "d must be at least 2"),
        ({"time_limit": float("nan")}, "positive number of seconds"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"max_n": 0}, "max_n must be at least 1"),
        ({"prefer": "size"}, "prefer must be"),
        ({"max_memory": 1000}, "memory limit must be at least"),
        ({"start": [[[1, 1, 0], [0, 1, 1]]]}, "rows 0, 1 overlap oddly"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        search_code(**{"k": 1, "d": 3, **options})


def test_a_campaign_reports_only_what_does_not_follow_from_its_codes():
    def stop_at_two_outputs(find):
        if find.code.k == 2:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        run_campaign(
            max_k=2, min_d=4, max_d=5, known=[bh49()], on_find=stop_at_two_outputs, **PATIENT
        )
    finds = stop.value.result.finds
    assert finds and all(find.code.k == 2 and find.code.n < 98 for find in finds)


def test_the_proved_bounds_agree_with_the_published_table(shared):
    for line in (shared / "records/published.csv").read_text().splitlines()[1:]:
        gate, n, k, d, _, _, optimal, _ = line.split(",")
        if gate == "T":
            least = proved_least_n(int(k), int(d))
            assert least == int(n) if optimal else least <= int(n)


def test_progress_goes_on_while_a_find_is_proved(monkeypatch):
    def certify(code, progress, **options):
        before = len(lines)
        progress("proving", None)
        during.append(len(lines) - before)
        return real(code, **options)

    lines, during, real = [], [], triortho.search.driver.certify
    monkeypatch.setattr(triortho.search.driver, "certify", certify)
    search_code(2, 3, max_n=28, progress=lambda line, _: lines.append(line), **PATIENT)
    assert set(during) == {1}
