from random import Random

import pytest

from triortho import Gate, InputError, Interrupted, read_code, replay, search_code
from triortho._core.named import bh49, rm15
from triortho._distill import live_qubits
from triortho.search.goal import Goal
from triortho.search.narrow import NARROW_WAYS
from triortho.search.pool import Pool
from triortho.search.starts import WAYS
from triortho.search.stored import known_code
from triortho.search.turn import Turn

PATIENT = {"time_limit": 300, "seed": 1, "workers": 1, "from_scratch": True}


def first_find(condition, k, d, **options):
    """Nothing else ends a search that minimizes something other than n."""
    finds = []

    def note(find):
        finds.append(find)
        if condition(find):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted):
        search_code(k, d, on_find=note, **PATIENT, **options)
    assert all(find.code.n <= options.get("max_n", find.code.n) for find in finds)
    assert replay(finds[-1]).replayed
    return finds[-1]


def test_rows_are_bought_with_columns():
    assert first_find(lambda f: f.code.num_rows == 8, 2, 3, minimize="rows").code.n >= 35


def test_the_fault_count_falls_within_the_length_allowed():
    shortest = search_code(2, 3, **PATIENT).best.verification
    best = first_find(lambda f: f.verification.A_d < shortest.A_d, 2, 3, minimize="A_d", max_n=40)
    assert best.code.n > shortest.n


def test_a_find_for_few_qubits_is_in_its_narrow_order():
    best = first_find(lambda f: f.live_qubits <= 5, 1, 5, minimize="qubits", max_n=60)
    assert live_qubits(best.code) == 5


def test_a_code_of_a_higher_distance_has_no_fault_to_count():
    result = search_code(1, 3, minimize="A_d", max_n=49, known=[bh49()], **PATIENT)
    assert result.best.verification.d > 3


def test_a_preference_needs_the_length_as_the_objective():
    with pytest.raises(InputError, match="cannot go with rows"):
        search_code(1, 3, minimize="rows", prefer="A_d")


def test_a_better_code_in_the_file_is_kept(cli, tmp_path):
    file = tmp_path / "best.txt"
    search = ("search", "-k", 2, "-d", 3, "--from-scratch", "--time", 300, "-o", file)
    cli(*search)
    before = file.read_text()
    run = cli(*search[:5], "--no-stored", "--max-n", 30, "-o", file)
    assert (file.read_text(), read_code(file).n) == (before, 28)
    assert "holds a better code" in run.err and "[[30,2,3]]" in run.out
    file.write_text(rm15().to_text())
    cli(*search)
    assert read_code(file).n == 28


@pytest.mark.parametrize("way", ["layered", "copied", "doubled", "summed"])
def test_no_start_is_longer_than_the_memory_allows(way):
    def starts(max_columns):
        pool = Pool(max_columns=max_columns)
        pool.hold([known_code(rm15(), 3), known_code(bh49(), 5)])
        goal, make = Goal(Gate.t(3), 5, minimize="qubits"), {**WAYS, **NARROW_WAYS}[way].make
        return [code.n for seed in range(4) if (code := make(Turn(pool, goal, Random(seed))))]

    assert max(starts(1000)) > 100 >= max(starts(100), default=0)
