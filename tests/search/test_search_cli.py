import os
import pty
import signal
import subprocess
import sys
import time

import pytest

from triortho import Catalog, build, parse_code, read_code, verify

SCRATCH = ("--from-scratch", "--seed", 1, "--time", 300)
ENDLESS = [sys.executable, "-m", "triortho", "search", "-k2", "-d5", "--from-scratch", "--time=inf"]


def test_the_main_job_prints_a_matrix_file(cli):
    run = cli("search", "-k", 1, "-d", 5, "--max-n", 49, *SCRATCH)
    assert run.status == 0
    assert run.out.startswith("# verified [[49,1,5]]")
    report = verify(parse_code(run.out))
    assert (report.n, report.k, report.d) == (49, 1, 5)


def test_json_has_the_fixed_keys_and_the_file_has_the_matrix(cli, tmp_path):
    run = cli("search", "-k", 2, "-d", 3, *SCRATCH, "--json", "-o", tmp_path / "code.txt")
    code = read_code(tmp_path / "code.txt")
    assert {
        "found": True,
        "n": 28,
        "k": 2,
        "d": 3,
        "rows": code.num_rows,
    }.items() <= run.json.items()
    assert run.json["seconds"] > 0
    assert run.json["matrix"] == code.to_rows()


def test_a_shipped_code_is_said_to_be_looked_up(cli):
    assert cli("search", "-k", 1, "-d", 5, "--json").json["looked_up"] is True
    assert "looked up, not found" in cli("search", "-k", 1, "-d", 5).out


def test_nothing_found_in_time_is_status_1(cli):
    run = cli("search", "-k", 1, "-d", 5, "--max-rows", 6, "--time", 0.2, "--json")
    assert (run.status, run.json["found"], run.json["n"]) == (1, False, None)


@pytest.mark.parametrize(
    "flags, cause",
    [
        (("-k", 1), "required: -d"),
        (("-k", "two", "-d", 3), "invalid int value"),
        (("-k", 1, "-d", 3, "--max-memory", "lots"), "not a memory size"),
        (("-k", 1, "-d", 3, "-o", "no/such/folder/file"), "there is no folder"),
        (("-k", 1, "-d", 3, "--start", "absent.txt"), "absent.txt"),
    ],
)
def test_bad_usage_is_one_message(cli, flags, cause):
    run = cli("search", *flags)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_does_not_lose_the_code(cli):
    run = cli("search", "-k", 2, "-d", 3, *SCRATCH, "-o", "/dev/full")
    assert run.status == 2 and "No space left" in run.err
    assert parse_code(run.out).n == 28


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_best_code(tmp_path, number):
    file = tmp_path / "best.txt"
    with subprocess.Popen([*ENDLESS, "-o", file], stdout=subprocess.PIPE, text=True) as process:
        while not file.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        out, _ = process.communicate(timeout=120)
    report = verify(read_code(file))
    assert process.returncode == 130
    assert report.d >= 5 and f"[[{report.n},2,{report.d}]]" in out


def test_a_closed_pipe_does_not_lose_the_code(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-u", *ENDLESS[1:], "--max-n=70", "--catalog", tmp_path / "kept"]
    subprocess.run(command, stdout=writer, timeout=300)
    os.close(writer)
    assert Catalog(tmp_path / "kept").best(2, 5).n <= 70


def test_a_terminal_gets_a_progress_line():
    reader, writer = pty.openpty()
    with subprocess.Popen(ENDLESS, stdout=subprocess.DEVNULL, stderr=writer) as process:
        os.close(writer)
        try:
            shown = b""
            while b"best n=" not in shown:
                shown += os.read(reader, 4096)
        finally:
            process.kill()
            os.close(reader)
    assert shown.startswith(b"\r")


def test_search_and_campaign_store_their_finds_with_an_origin(cli, tmp_path):
    cli("search", "-k", 2, "-d", 3, *SCRATCH, "--catalog", tmp_path / "one")
    (entry,) = Catalog(tmp_path / "one").entries()
    assert (entry.n, entry.origin.seed) == (28, 1)
    assert entry.origin.command == "triortho search -k 2 -d 3 --time 300 --from-scratch"

    table = ("--max-k", 3, "--min-d", 3, "--max-d", 3)
    run = cli("campaign", "--catalog", tmp_path / "all", *table, *SCRATCH, "--json")
    assert [cell["n"] for cell in run.json["improved"]] == [15, 28, 35]
    assert Catalog(tmp_path / "all").best(3, 3).n == 35


def test_a_campaign_replaces_its_own_finds_and_deletes_nothing_else(cli, tmp_path):
    earlier = Catalog(tmp_path).add(build("sum", *[build("bh49")] * 3)).entry
    cli("campaign", "--catalog", tmp_path, "--max-k", 3, "--min-d", 3, "--max-d", 3, *SCRATCH)
    assert sorted(entry.n for entry in Catalog(tmp_path).entries()) == [15, 28, 35, earlier.n]


def test_a_shipped_proof_of_impossibility_is_named(cli):
    run = cli("search", "-k", 1, "-d", 4, "--max-rows", 8, "--time", 300)
    assert run.status == 1 and "proved that none exists" in run.out


def test_a_code_that_could_not_be_built_in_the_memory_is_refused(cli):
    run = cli("search", "-k", 300, "-d", 9, "--max-memory", "100M", "--workers", 1, "--time", 30)
    assert run.status == 2 and "out of reach" in run.err
