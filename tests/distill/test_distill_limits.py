"""The one deadline and memory cap. Clocks and sizes are counted, so the load plays no part."""

import itertools
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import pytest
from distill_reference import ccz8
from reference import punctured_reed_muller

from triortho import (
    InputError,
    Interrupted,
    analyze,
    distillation_circuit,
    plan_distillation,
    schedule,
    simulate,
)
from triortho._core import deadline
from triortho._core.deadline import Deadline, OutOfMemory
from triortho._core.named import bh49, bh_family, rm15
from triortho._distill.analysis.curves import Interval
from triortho._distill.analysis.trellis import Trellis
from triortho._distill.scheduling import lifetimes


@pytest.fixture(autouse=True)
def matrices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rm15.txt").write_text(rm15().to_text())
    Path("bh49.txt").write_text(bh49().to_text())
    Path("ccz.txt").write_text(ccz8().to_text())
    plan_distillation(0.01, 1e-3)  # Counts the paper's protocols once, with the real clock.


@pytest.fixture
def ticks(monkeypatch):
    """Make each look at the clock take so many seconds."""

    def set_clock(seconds):
        clock = itertools.count()
        monotonic = lambda: next(clock) * seconds  # noqa: E731
        monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=monotonic))

    return set_clock


@pytest.fixture
def growing(monkeypatch, ticks):
    """A process that has outgrown every cap as soon as a call has begun."""
    sizes = itertools.count(step=1 << 40)
    monkeypatch.setattr(deadline, "resident_bytes", lambda: next(sizes))
    ticks(0.02)


def dense():
    return punctured_reed_muller(2, 7, [0, 1, 2, 4])


def test_the_delays_of_stages_do_not_add_up(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(deadline, "time", clock)
    now, allowed = 0.0, []
    whole = Deadline(1)
    for _ in range(4):
        allowed.append(whole.rest().seconds_left)
        now += allowed[-1]
    assert allowed == [1, 1, 0.25, 0.25]


def test_a_bound_that_a_float_holds_is_not_widened():
    assert Interval(Decimal("0.5"), Decimal(1)).floats() == (0.5, 1.0)
    lower, upper = Interval(Decimal("0.1"), Decimal("0.3")).floats()
    assert lower < Decimal("0.1") and Decimal("0.3") < upper


def test_the_cap_is_on_what_the_process_really_gains():
    limits = Deadline(max_memory=50 << 20)
    limits("starting")
    ballast = b"x" * (80 << 20)
    assert limits.is_full() and not Deadline(max_memory=50 << 20).is_full()
    with pytest.raises(OutOfMemory):
        limits.rest()("growing")
    del ballast


@pytest.mark.parametrize(
    "words",
    [
        ("analyze", "rm15.txt", "-p", 0.01),
        ("simulate", "rm15.txt", "-p", 0.01, "--shots", 10),
        ("schedule", "rm15.txt"),
        ("circuit", "rm15.txt", "--format", "stim"),
        ("plan", "-p", 0.01, "--target", 1e-9, "--code", "rm15.txt"),
    ],
)
def test_a_cap_that_nothing_fits_is_refused(cli, words):
    refused = cli(*words, "--max-memory", "1M")
    assert (refused.status, refused.out, "raise --max-memory" in refused.err) == (2, "", True)
    assert cli(*words, "--max-memory", "500M", "--time", "1h").status == 0


@pytest.mark.parametrize("form", ["main", "appendix", "compact"])
def test_a_circuit_that_cannot_fit_is_refused(form):
    code = punctured_reed_muller(3, 10, [0])
    heavy = type(code)(itertools.accumulate(code.bit_rows[::-1], int.__xor__), code.n)
    wide = type(code)([sum(r << i * code.n for i in range(3)) for r in heavy.bit_rows], 3 * code.n)
    with pytest.raises(InputError, match=r"a circuit of [\d,]+ gates needs"):
        distillation_circuit(wide, format="qasm2", form=form, max_memory=33 << 20)


def test_a_trellis_is_sized_by_the_cap():
    code = dense()
    trellis = Trellis.of(code.even_rows, code.n, Deadline())
    limits = Deadline()
    limits.max_memory = 1 << 16
    small = trellis.narrowed(1e9, limits)
    assert small.sweep_seconds(1 << 16) < trellis.sweep_seconds(1 << 16) == float("inf")


def test_at_the_cap_each_call_gives_what_it_has(growing):
    report = analyze(rm15(), 0.01, time_limit=None)
    assert not report.exact and report.bounds["error"].lower <= 3.6e-5 <= report.error
    found = schedule(dense(), time_limit=None)
    assert found.lower_bound < found.live_qubits
    plan = plan_distillation(0.01, 1e-12)
    assert (plan.status, plan.finished, plan.optimal) == ("stopped", False, False)


def test_at_the_cap_a_circuit_is_refused(growing):
    with pytest.raises(InputError, match="the memory ran out"):
        distillation_circuit(rm15(), format="stim")
    with pytest.raises(InputError, match="the memory ran out"):
        simulate(rm15(), 0.01)


@pytest.mark.parametrize("format", ["stim", "qasm3", "rotations"])
def test_a_late_circuit_writes_nothing(cli, ticks, format):
    ticks(2)
    late = cli("circuit", "bh49.txt", "--format", format, "--time", 1, "-o", "out", "--json")
    assert (late.status, "the time ran out" in late.err, Path("out").exists()) == (1, True, False)
    assert late.json["triorthogonal"] is None


def test_a_late_plan_is_the_best_so_far_and_says_so(cli, ticks):
    best = plan_distillation(1e-3, 1e-10)
    ticks(2)
    plan = plan_distillation(1e-3, 1e-10, time_limit=1)
    assert (plan.rounds, plan.finished, plan.optimal) == (("49",), False, False)
    assert plan.error <= 1e-10 and plan.cost > best.cost and "unfinished" in repr(plan)
    table = cli("plan", "-p", 1e-3, "--table", "10:20", "--time", 1, "--json").json["plans"]
    assert {row["status"] for row in table} == {"planned", "stopped"}
    assert {row["baseline_cost"] for row in table} == {None}
    none = cli("plan", "-p", 1e-3, "--target", 1e-20, "--time", 1)
    assert (none.status, "cut the search short" in none.out) == (1, True)


def test_files_that_a_limit_leaves_out_are_named(cli, ticks):
    ticks(0.3)
    words = ("--protocols", "files", "--code", "rm15.txt", "bh49.txt", "--time", 1, "--json")
    late = cli("plan", "-p", 1e-3, "--target", 1e-10, *words)
    assert "bh49.txt was left out" in late.err and not late.json["finished"]


def test_ctrl_c_keeps_the_best_plan_so_far():
    def stop(message, fraction):
        if message.startswith("trying round 2"):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stopped:
        plan_distillation(1e-3, 1e-10, progress=stop)
    assert (stopped.value.result.rounds, stopped.value.result.finished) == (("49",), False)


def test_a_lone_last_round_is_not_said_to_be_above_its_threshold(cli):
    words = ("--gate", "CCZ", "--protocols", "files", "--code", "ccz.txt")
    done = cli("plan", "-p", 1e-3, "--target", 1e-10, *words)
    assert (done.status, "threshold" in done.out, "no single round" in done.out) == (1, False, True)


def test_both_ways_to_reorder_agree(monkeypatch):
    code = bh_family(10)
    order = [(7 * j + 3) % code.n for j in range(code.n)]
    as_text = lifetimes.reordered(code, order)
    monkeypatch.setattr(lifetimes, "_MAX_ENTRIES_AS_TEXT", 0)
    assert lifetimes.reordered(code, order) == as_text != code
