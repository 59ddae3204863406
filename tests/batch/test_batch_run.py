import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from batch_helpers import ENDLESS_SOLVE, SMALL_SOLVE, counts, quick, results, write_plan

from triortho import read_code, verify
from triortho._batch import records
from triortho._batch.run import run_batch
from triortho._batch.status import batch_status
from triortho._catalog import Catalog
from triortho._core.errors import Interrupted
from triortho._core.named import bh49

STORED = Path(__file__).parents[1] / "data" / "batch-v1"
SLURM_SCRIPT = Path(__file__).parents[2] / "scripts" / "slurm_array.sh"


def test_a_plan_runs_into_a_catalog_and_a_summary(tmp_path, cli):
    plan, out = write_plan(tmp_path, quick(), SMALL_SOLVE), tmp_path / "out"
    ran = cli("batch", "run", plan, "--out", out)
    assert ran.status == 0
    assert "5 done, 0 pending, 0 failed" in ran.out and "New records: none" in ran.out
    assert "rows=4 d=3 backend=cadical: impossible (one solver)" in ran.out
    assert "rows=5 d=3 backend=cadical: optimal, n = 15" in ran.out
    assert cli("batch", "status", out).out == ran.out

    (find,) = cli("batch", "status", out, "--json").json["finds"]
    assert (verify(read_code(out / find["file"])).d, find["standing"]) == (3, "matches")
    assert cli("catalog", "merge", out, "--catalog", tmp_path / "mine").status == 0
    merged = Catalog(tmp_path / "mine")
    assert [entry.n for entry in merged.entries()] == [15]
    assert [bound.lower_bound for bound in merged.bounds()] == [None, 15]


def test_a_rerun_does_nothing_and_an_edited_plan_only_what_is_new(tmp_path):
    plan, out = write_plan(tmp_path, quick("[1, 2]")), tmp_path / "out"
    run_batch(plan, out)
    before = results(out)
    run_batch(plan, out)
    assert results(out) == before

    write_plan(tmp_path, quick("[3, 2]"))
    status = run_batch(plan, out)
    assert (status.done, status.pending, status.earlier) == (2, 0, 1)
    assert before.items() < results(out).items()
    assert run_batch(write_plan(tmp_path, quick("[4]"), name="other.toml"), out).done == 3


def test_the_slurm_script_runs_each_job_in_one_shard(tmp_path):
    plan, out = write_plan(tmp_path, quick(list(range(5)))), tmp_path / "out"
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for task, expected in (1, (2, 3, 0)), (2, (5, 0, 0)):
        slurm = {"SLURM_ARRAY_TASK_ID": str(task), "SLURM_ARRAY_TASK_COUNT": "2", "PATH": path}
        subprocess.run(["bash", SLURM_SCRIPT, plan, out], env=os.environ | slurm, check=True)
        assert counts(batch_status(out).to_json()) == expected


def test_a_given_code_is_no_find(tmp_path):
    (tmp_path / "given.txt").write_text(bh49().to_text())
    job = '[[job]]\ncommand = "search"\nk = 1\nd = 5\nstart = "given.txt"\ntime = 100'
    status = run_batch(write_plan(tmp_path, job), tmp_path / "out")
    assert (status.jobs[0].result["n"], status.jobs[0].result["looked_up"]) == (49, True)
    assert status.finds == () and Catalog(tmp_path / "out").entries() == []


def test_a_job_that_improves_nothing_is_in_the_summary_and_has_no_find(tmp_path, cli):
    plan, out = write_plan(tmp_path, quick("1")), tmp_path / "out"
    text = cli("batch", "run", plan, "--out", out).out
    (job,) = batch_status(out).unimproved
    assert f"Improved nothing:\n  {job.label}: best n = 15, looked up" in text
    assert "finds" not in text and batch_status(out).finds == ()


def test_a_find_is_stored_with_a_recipe_that_replays(tmp_path, cli):
    job = quick("1").replace("k = 1", "k = 2").replace("max_n = 15", "max_n = 28")
    status = run_batch(write_plan(tmp_path, job), tmp_path / "out")
    assert ([find.n for find in status.finds], status.unimproved) == ([28], ())
    ran = cli("catalog", "replay", "[[28,2,3]]", "--catalog", tmp_path / "out", "--json")
    assert ran.json["replayed"] is True


def test_a_gate_goes_through_a_batch_in_files_that_the_first_release_refuses(tmp_path):
    solve = '[[job]]\ncommand = "solve"\ngate = "CCZ"\nrows = 4'
    search = '[[job]]\ncommand = "search"\ngate = "CCZ"\nd = 2\nmax_n = 8\ntime = 100'
    plan, out = write_plan(tmp_path, solve, search, quick("1")), tmp_path / "out"
    status = run_batch(plan, out, workers=1)
    assert [job.result["n"] for job in status.jobs] == [8, 8, 15]
    assert [(find.n, find.gate, find.standing) for find in status.finds] == [(8, "CCZ", "matches")]
    assert [json.loads(results(out)[job.id])["format_version"] for job in status.jobs] == [2, 2, 1]
    shutil.rmtree(out / "codes")
    assert run_batch(plan, out).finds == status.finds


def test_an_edited_distance_is_no_record(tmp_path):
    plan, out = write_plan(tmp_path, SMALL_SOLVE.replace("[4, 5]", "5")), tmp_path / "out"
    (find,) = run_batch(plan, out).finds
    code, (job,) = out / find.file, out.glob("jobs/*.json")
    for path in code, job:
        text = re.sub(r'("d(_lower|_upper)?": ?)3', r"\g<1>5", path.read_text())
        assert text != path.read_text()
        path.write_text(text)
    status = batch_status(out)
    assert status.records == () and all(find.d == 3 for find in status.finds)
    assert status.damaged or status.doubted


@pytest.mark.parametrize("is_sealed", [True, False])
@pytest.mark.parametrize(
    ("keys", "change"),
    [
        ("max_n = 10", {"status": "impossible", "lower_bound": None}),
        ("max_n = 10", {"lower_bound": 15}),
        ("max_n = 10", {"status": "optimal"}),
        ("", {"n": 14}),
        ("", {"evidence": {"grade": "checked proof"}}),
        ('symmetry = "field:15"', {"status": "optimal"}),
    ],
)
def test_an_edited_result_of_a_solve_is_solved_again(tmp_path, keys, change, is_sealed):
    plan, out = write_plan(tmp_path, SMALL_SOLVE.replace("[4, 5]", "5") + keys), tmp_path / "out"
    (true,), bounds = run_batch(plan, out).jobs, Catalog(out).bounds()
    path = out / "jobs" / f"{true.id}.json"
    stored = json.loads(path.read_text())
    if not is_sealed:
        del stored["seal"]
    path.write_text(json.dumps(stored))
    assert batch_status(out).jobs == (true,)

    path.write_text(json.dumps(stored | {"result": stored["result"] | change}))
    status = batch_status(out)
    assert (status.done, status.damaged) == (0, (f"jobs/{true.id}.json",))
    (again,) = run_batch(plan, out).jobs
    assert (again.summary, Catalog(out).bounds()) == (true.summary, bounds)


@pytest.mark.parametrize("is_sealed", [True, False])
def test_a_search_cannot_be_edited_into_a_proof(tmp_path, cli, is_sealed):
    out = tmp_path / "out"
    (done,) = run_batch(write_plan(tmp_path, quick("1")), out).jobs
    path = out / "jobs" / f"{done.id}.json"
    stored = json.loads(path.read_text())
    stored["result"] |= {"found": False, "impossible": True}
    path.write_text(json.dumps({k: v for k, v in stored.items() if is_sealed or k != "seal"}))
    shown = cli("batch", "status", out).out
    assert "0 done" in shown and "proved" not in shown


def test_more_time_reruns_no_settled_solve(tmp_path, cli):
    out = tmp_path / "out"
    first = run_batch(write_plan(tmp_path, SMALL_SOLVE + "proof = true\ntime = 300"), out)
    again = run_batch(write_plan(tmp_path, SMALL_SOLVE + "proof = true\ntime = 600"), out)
    assert [job.result for job in again.jobs] == [job.result for job in first.jobs]
    assert [json.loads(results(out)[job.id])["attempts"] for job in again.jobs] == [0, 0]
    assert cli("recheck", out / "proofs" / again.jobs[0].id).status == 0


def test_more_time_goes_on_from_an_unsettled_solve(tmp_path):
    out = tmp_path / "out"
    (first,) = run_batch(write_plan(tmp_path, ENDLESS_SOLVE.replace("3600", "0.1")), out).jobs
    assert first.is_left_open
    # The solver skips such a line, so it shows where a log came from.
    with open(out / "states" / first.id / "log.jsonl", "a") as log:
        log.write("marker\n")
    (second,) = run_batch(write_plan(tmp_path, ENDLESS_SOLVE.replace("3600", "0.2")), out).jobs
    assert "marker" in (out / "states" / second.id / "log.jsonl").read_text()


def test_more_time_goes_on_from_an_interrupted_solve(tmp_path):
    def interrupt_once_begun(message, fraction):
        if list(out.glob("work/*/state/log.jsonl")):
            os.kill(os.getpid(), signal.SIGINT)

    out = tmp_path / "out"
    with pytest.raises(Interrupted):
        run_batch(write_plan(tmp_path, ENDLESS_SOLVE), out, progress=interrupt_once_begun)
    with open(next(out.glob("work/*/state/log.jsonl")), "a") as log:
        log.write("marker\n")
    (second,) = run_batch(write_plan(tmp_path, ENDLESS_SOLVE.replace("3600", "0.2")), out).jobs
    assert "marker" in (out / "states" / second.id / "log.jsonl").read_text()


def test_a_join_waits_for_the_shares_of_its_plan(tmp_path):
    job = '[[job]]\ncommand = "solve"\nk = 1\nd = 3\nmax_n = 15\n'
    plan = write_plan(tmp_path, job + 'join = "out"', job + 'share = ["1/2", "2/2"]')
    joined, *shares = run_batch(plan, tmp_path / "out", workers=3).jobs
    assert (joined.result["status"], joined.result["n"]) == ("optimal", 15)
    ends = [json.loads(results(tmp_path / "out")[job.id])["ended_at"] for job in (*shares, joined)]
    assert max(ends) == ends[-1] and not any(share.settled for share in shares)


def test_a_restricted_solve_settles_nothing_and_keeps_its_proofs(tmp_path, cli):
    job = '[[job]]\ncommand = "solve"\nk = 1\nd = 3\nrows = 5\nsymmetry = "field:15"\nproof = true'
    plan, out = write_plan(tmp_path, job), tmp_path / "out"
    (done,) = run_batch(plan, out).jobs
    assert done.result["restriction"]["status"] == "optimal" and not done.settled
    assert Catalog(out).bounds() == []
    assert cli("recheck", out / "proofs" / done.id).status == 0
    refused = cli("batch", "run", plan, "--out", out, "--scheduler", "127.0.0.1:8786")
    assert refused.status == 2 and "proofs" in refused.err


def test_a_campaign_fills_many_cells(tmp_path):
    job = '[[job]]\ncommand = "campaign"\nmax_k = 3\nmax_d = 3\ntime = 0.5\nfrom_scratch = true'
    status = run_batch(write_plan(tmp_path, job), tmp_path / "out")
    assert status.done == 1
    assert {entry.k for entry in Catalog(tmp_path / "out").entries()} >= {1, 2}


@pytest.mark.parametrize(
    ("published", "known", "is_record"),
    [(16, 16, True), (15, 15, False), (16, 15, False), (None, None, False)],
)
def test_a_record_beats_both_the_published_and_the_shipped_codes(
    tmp_path, monkeypatch, published, known, is_record
):
    monkeypatch.setattr(records, "known_n", lambda k, d, gate: known)
    for module in "triortho._batch.records", "triortho._catalog.published.table":
        monkeypatch.setattr(f"{module}.published_n", lambda k, d, gate: published)
    status = run_batch(write_plan(tmp_path, SMALL_SOLVE.replace("[4, 5]", "5")), tmp_path / "out")
    assert [find.n for find in status.records] == [15] * is_record


def test_status_refuses_what_is_no_batch_folder(tmp_path, cli):
    (tmp_path / "file").touch()
    for path in tmp_path, tmp_path / "absent", tmp_path / "file":
        ran = cli("batch", "status", path)
        assert ran.status == 2 and "not a batch folder" in ran.err


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def test_a_stored_folder_of_version_1_opens_and_resumes(stored, cli):
    status = cli("batch", "status", stored, "--json").json
    assert (counts(status), status["damaged"]) == ((3, 2, 1), [])
    assert [job["status"] for job in status["settled"]] == ["impossible", "optimal"]
    assert "over its memory limit" in status["failures"][0]["cause"]
    assert cli("catalog", "check", "--catalog", stored).status == 0
    (earlier,) = [find for find in status["finds"] if find["k"] == 9]
    done = {job["id"]: results(stored)[job["id"]] for job in status["jobs"] if job["result"]}

    resumed = run_batch(stored / "plan.toml", stored)
    assert (counts(resumed.to_json()), resumed.earlier) == ((6, 0, 0), 0)
    assert done.items() <= results(stored).items()
    assert resumed.jobs[3].result["n"] <= earlier["n"]
    assert resumed.jobs[3].seconds >= 3600


@pytest.mark.parametrize("pattern", ["batch.json", "plans/*", "jobs/*", "work/*/checkpoint.json"])
def test_a_newer_format_is_refused(stored, cli, pattern):
    path = next(stored.glob(pattern))
    path.write_text(json.dumps({"format_version": 3}))
    for words in ["status", stored], ["run", stored / "plan.toml", "--out", stored]:
        ran = cli("batch", *words)
        assert ran.status == 2 and "upgrade triortho" in ran.err
    assert json.loads(path.read_text()) == {"format_version": 3}
