import itertools
import json
import time
from dataclasses import replace
from pathlib import Path

import pytest

from triortho import Catalog, InputError, Recipe, read_code, replay, search_code
from triortho._catalog import code_id
from triortho._core import deadline
from triortho._core.named import rm15
from triortho._formats import read_facts
from triortho.search.archive.run import replay_run
from triortho.search.archive.settings import Settings
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.operations import tidy
from triortho.search.constructions.registry import all_constructions
from triortho.search.result import as_find

DATA = Path(__file__).parents[1] / "data"
PATIENT = {"time_limit": 300, "seed": 1, "from_scratch": True}


@pytest.fixture(scope="module")
def find():
    return search_code(2, 4, max_n=57, workers=2, **PATIENT).best


def with_last_step(find, **changes):
    arguments = {**find.recipe.arguments, **changes}
    return replace(find, recipe=replace(find.recipe, arguments=arguments))


def test_a_find_of_two_workers_replays_from_a_catalog(cli, tmp_path):
    flags = ("--from-scratch", "--workers", 2, "--time", 300, "--max-n", 62)
    cli("search", "-k", 2, "-d", 5, *flags, "--catalog", tmp_path / "c", "-o", tmp_path / "f")
    (entry,) = Catalog(tmp_path / "c").entries()
    run = cli("catalog", "replay", entry.id, "--catalog", tmp_path / "c", "--json")
    assert (run.status, run.json["replayed"]) == (0, True)
    facts = read_facts(tmp_path / "f")
    assert facts["origin"]["command"].startswith("triortho search -k 2 -d 5")
    assert facts["recipe"] == entry.recipe.to_json()
    assert read_code(tmp_path / "f") == entry.code


@pytest.mark.parametrize("options", [{"prefer": "A_d"}, {"prefer": "rows"}, {"max_rows": 9}])
def test_every_find_of_a_run_that_the_clock_cuts_replays(options):
    finds = []
    search_code(2, 3, on_find=finds.append, workers=2, **PATIENT | {"time_limit": 0.2}, **options)
    assert {replay(find).replayed for find in finds} <= {True}


def test_a_changed_step_does_not_replay(find):
    assert replay(find).replayed
    assert replay(with_last_step(find, seed=find.recipe.arguments["seed"] ^ 1)).replayed is False
    assert replay(with_last_step(find, style="none")).replayed is False
    assert replay(replace(find, code=rm15())).replayed is False


def test_what_cannot_be_followed_is_undecided(find):
    assert "release that made it" in replay(with_last_step(find, revision=0)).reason
    assert replay(replace(find, recipe=Recipe("a later construction"))).replayed is None
    assert replay(replace(find, recipe=Candidate.given(find.code, 4).recipe)).replayed is None
    assert replay(find, time_limit=1e-9).replayed is None
    with pytest.raises(InputError, match="has a recipe"):
        replay(find.code)


def test_an_old_entry_has_no_recipe():
    assert {replay(entry).replayed for entry in Catalog(DATA / "catalog-v1").entries()} == {None}


def test_a_long_line_of_steps_stays_small_and_replays():
    candidate = Candidate.given(rm15(), 3, "first")
    for _ in range(200):
        candidate = made(tidy, [candidate], 3, f"step {_}")
    assert len(candidate.recipe.steps()) < 100
    assert candidate.history[0] == "first" and len(candidate.history) == 8
    assert replay(as_find(candidate, None)).replayed


def test_a_built_code_carries_its_recipe(cli, tmp_path):
    cli("build", "chain", 9, "--catalog", tmp_path)
    (entry,) = Catalog(tmp_path).entries()
    assert [step.operation for step in entry.recipe.steps()][:3] == [
        "rm15",
        "colour block",
        "double",
    ]
    assert replay(entry).replayed


def test_every_construction_gives_the_matrix_that_it_always_gave():
    """Stored recipes rest on these. Add a line for a new construction; never change one."""
    constructions, results, used = all_constructions(), {}, set()
    files = sorted((DATA / "constructions").glob("*.jsonl"))
    for line in (line for file in files for line in file.read_text().splitlines()):
        name, operation, parents, arguments, stored_id = json.loads(line)
        results[name] = constructions[operation](*map(results.get, parents), **arguments)
        assert code_id(results[name]) == stored_id, name
        used.add(operation)
    assert used == set(constructions)


def test_a_replay_that_outgrows_the_memory_limit_is_undecided(find, monkeypatch):
    sizes = itertools.count(0, 100 << 20)
    monkeypatch.setattr(deadline, "resident_bytes", lambda: next(sizes))
    result = replay(find, max_memory=100 << 20)
    assert result.replayed is None and "memory limit" in result.reason


def test_a_replay_is_stopped_within_one_long_step(find, monkeypatch):
    was_stopped = []

    def endless(settings, start, stop):
        give_up = time.monotonic() + 60
        while not stop.is_set() and time.monotonic() < give_up:
            time.sleep(0.001)
        was_stopped.append(stop.is_set())

    def interrupt(work):
        raise KeyboardInterrupt

    monkeypatch.setattr(Settings, "archive", endless)
    with pytest.raises(KeyboardInterrupt):
        replay_run(find.code, find.recipe.arguments, interrupt)
    assert was_stopped == [True]
