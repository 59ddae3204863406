"""Crashes, full disks, many writers, git, and the stored format."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from catalog_samples import disguised, snapshot, solve_json

from triortho._catalog import Catalog, Origin, code_id, shipped_catalog
from triortho._catalog.files.code_file import parse_entry
from triortho._core.errors import InputError
from triortho._core.named import bh14, bh49, bh_family, rm15

FIXTURE = Path(__file__).parents[1] / "data" / "catalog-v1"


@pytest.fixture
def catalog(tmp_path):
    catalog = Catalog(tmp_path / "catalog")
    catalog.add(rm15())
    catalog.add_bound(solve_json(2, 7, 3, "impossible"))
    return catalog


def cuts(path):
    """Leave the file cut at each byte in turn, short of its final line break."""
    content = path.read_bytes()
    for size in reversed(range(len(content) - 1)):
        os.truncate(path, size)
        yield size


def test_a_code_cut_at_any_byte_is_named_and_can_be_added_again(catalog):
    path = catalog.add(bh14()).entry.path
    whole = snapshot(catalog.path)
    for _ in cuts(path):
        assert [entry.n for entry in catalog.entries()] == [15]
        assert list(catalog.damaged) == [f"codes/{path.name}"]
    assert not catalog.check().ok
    assert catalog.add(bh14()).new
    assert (snapshot(catalog.path), catalog.damaged) == (whole, {})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("}\n", "} \n"),
        ("}\n", "}\n\n"),
        ("}\n", "}\n# a {note}\n"),
        ("0\n", "0 \n"),
    ],
)
def test_a_file_that_an_editor_touched_reads_as_it_was_written(old, new):
    for entry in shipped_catalog().entries(gate="any")[::60]:
        text = entry.path.read_text()
        for edited in text.replace(old, new), new.join(text.rsplit(old, 1)), "\ufeff" + text:
            read = parse_entry(edited.encode(), entry.id, entry.folder)
            assert (read, read.trusted) == (entry, True)


def test_a_bound_cut_at_any_byte_claims_nothing(catalog):
    (path,) = catalog.path.glob("bounds/*.json")
    for _ in cuts(path):
        assert (catalog.bounds(), list(catalog.damaged)) == ([], [f"bounds/{path.name}"])
    catalog.add_bound(solve_json(2, 7, 3, "impossible"))
    assert (len(catalog.bounds()), catalog.check().ok) == (1, True)


def test_a_model_cut_at_any_byte_is_counted_anew(catalog):
    (entry,), (path,) = catalog.entries(), catalog.path.glob("models/*.json")
    model = catalog.error_model(entry)
    for _ in cuts(path):
        assert catalog.error_model(entry) == model
    assert not catalog.check().ok
    catalog.add(rm15())
    assert catalog.check().ok


def test_a_marker_cut_at_any_byte_loses_nothing(catalog):
    whole = snapshot(catalog.path)
    for _ in cuts(catalog.path / "catalog.json"):
        assert len(Catalog(catalog.path).entries()) == 1
    catalog.add(rm15())
    assert snapshot(catalog.path) == whole


@pytest.mark.parametrize("writes_that_fit", [0, 1])
def test_a_full_disk_loses_nothing(catalog, cli, monkeypatch, tmp_path, writes_that_fit):
    before, room = catalog.entries(), iter(range(writes_that_fit))

    def fsync(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.txt").write_text(bh14().to_text())
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        result = cli("catalog", "add", tmp_path / "a.txt", "--catalog", catalog.path)
    assert (result.status, "No space left" in result.err) == (2, True)
    assert (catalog.entries(), catalog.check().ok) == (before, True)
    assert not list(catalog.path.rglob("*.tmp"))
    assert catalog.add(bh14()).new


def python(program, *args, **options):
    start = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})\n"
    return subprocess.Popen([sys.executable, "-c", start + program, *map(str, args)], **options)


def test_a_write_that_the_system_stops_halfway_keeps_the_old_file(catalog):
    before = snapshot(catalog.path)
    program = """
import resource
from triortho._cli.main import main
resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
sys.exit(main(["catalog", "check", "--confirm", "--catalog", sys.argv[1]]))
"""
    child = python("sys.dont_write_bytecode = True" + program, catalog.path, stderr=subprocess.PIPE)
    assert b"File too large" in child.communicate(timeout=120)[1]
    assert (child.returncode, snapshot(catalog.path)) == (2, before)


def test_a_writer_killed_under_the_lock_blocks_nobody(catalog):
    program = """
import os
from triortho._catalog import Catalog
from triortho._core.named import bh14
os.replace = lambda *_: os.kill(os.getpid(), 9)
Catalog(sys.argv[1]).add(bh14())
"""
    assert python(program, catalog.path).wait(timeout=120) == -9
    assert (len(catalog.entries()), catalog.check().ok) == (1, True)
    assert catalog.add(bh14()).new


def test_writers_at_once_store_each_code_exactly_once(tmp_path):
    program = """
from catalog_samples import disguised
from triortho._equivalence import labelling
from triortho._catalog import Catalog
from triortho._core.named import bh_family
print(flush=True)
input()
codes = [disguised(bh_family(k), int(sys.argv[2])) for k in range(2, 18, 2)]
print(sum(Catalog(sys.argv[1]).add(code, workers=1).new for code in codes))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    writers = [python(program, tmp_path / "new", seed, **pipes) for seed in range(3)]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
    assert sum(int(writer.communicate(timeout=300)[0]) for writer in writers) == 8
    catalog = Catalog(tmp_path / "new")
    assert [entry.k for entry in catalog.entries()] == list(range(2, 18, 2))
    assert catalog.check().ok


@pytest.mark.skipif(not shutil.which("git"), reason="git is absent")
def test_git_merges_two_branches_that_found_the_same_results(catalog):
    def git(*words):
        who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        clean = {"PATH": os.environ["PATH"], "GIT_CONFIG_GLOBAL": os.devnull}
        subprocess.run(["git", *who, *words], cwd=catalog.path, env=clean, check=True)

    def commit():
        git("add", ".")
        git("commit", "-qm", "Add results")

    git("init", "-qb", "base")
    commit()
    for branch, own in (("left", bh14()), ("right", bh_family(4))):
        git("checkout", "-qb", branch, "base")
        catalog.add(own)
        catalog.add(bh49(), origin=Origin(branch), confirm=branch == "left")
        catalog.add_bound(solve_json(1, 7, 4, "impossible"), origin=Origin(branch))
        commit()
    git("merge", "-q", "--no-edit", "left")
    report, entry = catalog.check(), catalog.get(code_id(bh49()))
    assert (report.problems, report.codes, report.bounds) == ([], 4, 2)
    assert {origin.command for origin in entry.origins} == {"left", "right"}
    assert entry.confirmed


def test_files_saved_on_windows_still_open(catalog):
    entries, bounds = catalog.entries(), catalog.bounds()
    for path in [*catalog.path.rglob("*.txt"), *catalog.path.rglob("*.json")]:
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert (Catalog(catalog.path).entries(), catalog.bounds()) == (entries, bounds)
    assert catalog.check().ok


def test_other_files_are_left_alone_and_a_loose_matrix_is_not_trusted(catalog):
    (catalog.path / "exact").mkdir()
    (catalog.path / "exact" / "table.txt").write_text("theirs")
    (catalog.path / "codes" / "loose.txt").write_text(bh14().to_text())
    before = snapshot(catalog.path)
    assert (len(catalog.entries()), catalog.prune()) == (1, [])
    (problem,) = catalog.check().problems
    assert problem.startswith("codes/loose.txt: it has no record")
    assert snapshot(catalog.path) == before


@pytest.mark.parametrize("pattern", ["catalog.json", "codes/*.txt", "bounds/*n", "models/*n"])
def test_a_newer_format_is_refused(catalog, pattern):
    (path,) = catalog.path.glob(pattern)
    path.write_text(path.read_text().replace('"version": 1', '"version": 3', 1))
    with pytest.raises(InputError, match=r"version 3.*upgrade"):
        Catalog(catalog.path).check()


def test_the_stored_version_1_catalog_opens(tmp_path):
    """Never remake this fixture: it stands for the catalogs that users hold."""
    catalog = Catalog(shutil.copytree(FIXTURE, tmp_path / "old"))
    entries = catalog.entries()
    assert [(e.id, e.d, e.d_lower, e.A_d, e.confirmed) for e in entries] == [
        ("n14-k2-r5-7679641930c2", 2, 2, 7, False),
        ("n15-k1-r5-76bd55ba91b5", 3, 3, 35, False),
        ("n49-k1-r14-2f141fba1dc9", 5, 5, 1411, True),
        ("n177-k1-r47-ba65f7d38149", None, 7, None, False),
    ]
    assert catalog.get(code_id(bh49())).origin == Origin(
        "triortho build bh49", "the paper's matrix", 1, "0.1.0", (code_id(rm15()),)
    )
    assert [(b.k, b.d, b.rows, b.lower_bound) for b in catalog.bounds()] == [
        (1, 3, 6, 15),
        (1, 4, 5, None),
    ]
    assert catalog.error_model(catalog.get(code_id(rm15()))).flipping[0][3] == 35
    assert catalog.check().ok
    assert not catalog.add(disguised(bh49(), 1)).new
    assert catalog.add(bh_family(4)).new
