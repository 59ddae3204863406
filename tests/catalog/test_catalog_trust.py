"""No edited claim is acted on, and catalogs from before the seals still open."""

import itertools
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import reference
from catalog_samples import edit, snapshot, solve_json, unseal

import triortho._verifier
from triortho import Code, InputError, VerificationError, verify
from triortho._catalog import Catalog, DistanceProver, code_id, find_entry, shipped_catalog
from triortho._catalog.files.code_file import format_entry, parse_entry
from triortho._catalog.files.model_file import StoredModel, format_model
from triortho._core import deadline
from triortho._core.named import bh14, bh49, bh_family, rm15


def overstate(entry, d):
    """Claim distance d, with a real fault of that weight as the witness."""
    code = entry.code
    faults = (f for f in range(1 << 15) if f.bit_count() == d)
    fault = next(f for f in faults if not any((f & r).bit_count() % 2 for r in code.even_rows))
    witness = [j for j in range(code.n) if fault >> j & 1]
    (proof,) = entry.proofs
    claim = {"d_lower": d, "d_upper": d, "witness": witness, "A_d": None}
    edit(entry.path, json.dumps(proof.to_json()), json.dumps(proof.to_json() | claim))


@pytest.fixture(params=["stale seal", "no seal"])
def edited(request, catalog):
    """The 15-qubit code claims d = 5, and so seems to dominate the true [[49,1,5]]."""
    entry = catalog.add(rm15()).entry
    catalog.add(bh49())
    overstate(entry, 5)
    if request.param == "no seal":
        unseal(catalog.path)
    return entry


@pytest.fixture
def no_verifier(monkeypatch):
    return lambda: monkeypatch.setattr(triortho._verifier, "verify", None)


def test_an_edited_distance_deletes_nothing_and_is_no_record(cli, catalog, edited):
    before = snapshot(catalog.path)
    result = cli("catalog", "prune")
    assert ("0 deleted" in result.out, "d >= 5 is claimed" in result.err) == (True, True)
    for flags in ([], ["--best"]):
        codes = cli("catalog", "list", "--json", *flags).json["codes"]
        assert [(c["n"], c["d"], c["standing"]) for c in codes] == [
            (15, 3, "matches"),
            (49, 5, "matches"),
        ]
    assert cli("catalog", "list", "--records", "--json").json["codes"] == []
    form = json.loads(cli("catalog", "export", "--format", "submission").out)
    assert [protocol["d"] for protocol in form["protocols"]] == [3, 5]
    assert catalog.best(1, 5).n == 49
    assert catalog.get(edited.id).d == catalog.proved_entries()[0].d == 3
    assert find_entry("[[15,1,5]]") is None
    assert snapshot(catalog.path) == before


def test_an_edited_distance_refutes_no_bound_and_keeps_no_code_out(catalog, edited):
    assert catalog.add_bound(solve_json(1, 9, 4, "impossible"))
    assert catalog.add_if_best(Code(rm15().bit_rows, 16)) is None
    assert catalog.add_if_best(shipped_catalog().best(1, 4)).new


@pytest.mark.parametrize("words", [["add", "rm15.txt"], ["update"]])
def test_adding_again_or_updating_corrects_the_file(cli, catalog, edited, words):
    Path("rm15.txt").write_text(rm15().to_text())
    result = cli("catalog", *words)
    assert ("beats" in result.out, "corrected" in result.out + result.err) == (False, True)
    assert catalog.check().ok


def test_a_weakened_claim_does_not_get_its_code_pruned(catalog):
    catalog.add(rm15())
    edit(catalog.add(bh49()).entry.path, '"d_lower": 5', '"d_lower": 2')
    assert catalog.prune() == []


def test_a_sealed_line_is_void_in_another_file(catalog):
    small, large = catalog.add(rm15()).entry, catalog.add(Code(rm15().bit_rows, 16)).entry
    line, own = (re.search(r'# \{"proof.*', e.path.read_text())[0] for e in (small, large))
    edit(large.path, own, line)
    assert [(e.trusted, e.edited) for e in catalog._folder.entries()] == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize("is_sealed", [True, False])
def test_an_edited_count_of_live_qubits_is_not_believed(catalog, is_sealed):
    entry = catalog.add(rm15()).entry
    edit(entry.path, '"live_qubits": 4', '"live_qubits": 3')
    if not is_sealed:
        unseal(catalog.path)
    assert catalog.entries()[0].live_qubits is None
    assert "needs 4 live qubits, not 3" in catalog.check().problems[0]
    catalog.update()
    assert catalog.entries()[0].live_qubits == 4


@pytest.mark.parametrize("is_sealed", [True, False])
def test_plan_does_not_use_an_edited_model(cli, catalog, is_sealed):
    entry = catalog.add(Code(rm15().bit_rows[::-1], 15)).entry
    truth = catalog.error_model(entry)
    edit(catalog.path / "models" / f"{entry.id}.json", "[[0, 0, 0, 35", "[[0, 0, 0, 0")
    if not is_sealed:
        unseal(catalog.path)
    assert catalog.error_model(entry) == truth
    assert "promises more" in catalog.doubted[f"models/{entry.id}.json"]
    words = ["plan", "-p", 0.001, "--target", 1e-7, "--protocols", "catalog", "--json"]
    plan = cli(*words, "--catalog", catalog.path).json
    assert plan["error"] > 1e-8 or len(plan["rounds"]) > 1


def test_sealed_claims_are_not_proved_again(cli, catalog, no_verifier):
    for code in (rm15(), bh49(), Code(rm15().bit_rows, 16)):
        catalog.add(code)
    no_verifier()
    assert len(catalog.proved_entries()) == 3
    assert len(catalog.prune()) == 1
    assert len(Catalog("copy").merge(catalog, trust_seals=True).added) == 2
    assert snapshot(Path("copy")) == snapshot(catalog.path)


def test_an_old_catalog_is_proved_once_and_left_untouched(request, no_verifier):
    old = Catalog(shutil.copytree(request.config.rootpath / "tests/data/catalog-v1", "old"))
    before, stored = snapshot(old.path), old.entries()
    assert not any(entry.trusted for entry in stored)
    assert old.proved_entries() == stored
    no_verifier()
    assert [entry.trusted for entry in old.proved_entries()] == [True] * 4
    assert (snapshot(old.path), old.doubted) == (before, {})


def test_without_a_place_to_remember_proofs_they_are_only_repeated(catalog, monkeypatch):
    catalog.add(bh_family(6))
    unseal(catalog.path)
    Path("file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("file").resolve()))
    (entry,) = catalog.proved_entries()
    assert (entry.trusted, catalog.error_model(entry).n) == (True, 26)


def test_update_seals_an_old_catalog_and_then_has_nothing_to_do(catalog):
    catalog.add(bh_family(6))
    unseal(catalog.path)
    assert (catalog.update(confirm=True).updated, catalog.update(confirm=True).updated) == (2, 0)
    (entry,) = catalog.entries()
    assert (entry.trusted, entry.confirmed) == (True, True)


@pytest.mark.parametrize("finishes", [True, False])
def test_a_second_proof_without_a_seal_is_made_again(catalog, monkeypatch, finishes):
    entry = catalog.add(Code(bh49().bit_rows, 50)).entry
    line = json.dumps({"proof": replace(entry.proofs[0], method="a claim").to_json()})
    edit(entry.path, '# {"origin"', f'# {line}\n# {{"origin"')
    if not finishes:
        monkeypatch.setattr(DistanceProver, "confirm", lambda self, code, proofs, hint: proofs)
    assert catalog.get(entry.id).confirmed == finishes
    report = catalog.update()
    assert (report.ok, report.confirmed) == (finishes, finishes)
    assert catalog.entries()[0].trusted == finishes


@pytest.mark.parametrize("is_false", [False, True])
def test_counting_a_model_is_under_the_limits(catalog, monkeypatch, is_false):
    entry = catalog.add(rm15()).entry
    if is_false:
        overstate(entry, 5)
    before, sizes = snapshot(catalog.path), itertools.count(0, 4 << 30)
    monkeypatch.setattr(deadline, "resident_bytes", lambda: next(sizes))
    report = catalog.update() if is_false else catalog.check()
    assert "error model uncounted" in report.unfinished[0]
    assert snapshot(catalog.path) == before


def test_a_second_method_that_refutes_a_sealed_claim_does_not_confirm_it(catalog):
    """As if the first method had been wrong."""
    entry = catalog.add(rm15()).entry
    overstate(entry, 5)
    stored = parse_entry(entry.path.read_bytes(), entry.id, catalog.path)
    entry.path.write_text(format_entry(replace(stored, trusted=True)))
    before = snapshot(catalog.path)
    report = catalog.update(confirm=True)
    assert (report.confirmed, "d >= 5 is claimed" in report.problems[0]) == (0, True)
    with pytest.raises(VerificationError, match="d >= 5 is claimed"):
        catalog.add(rm15(), confirm=True)
    assert snapshot(catalog.path) == before


def test_a_model_falls_with_the_distance_that_it_rests_on(catalog):
    entry = catalog.add(rm15()).entry
    true = catalog.error_model(entry)
    flattering = StoredModel(replace(true, flipping=((0, 0, 0, 0, 0, 1),)), 1.0, True)
    (catalog.path / "models" / f"{entry.id}.json").write_text(format_model(entry, flattering))
    overstate(entry, 5)
    catalog.update()
    assert catalog.error_model(catalog.get(entry.id)) == true


def test_a_malformed_hint_is_refused_and_a_stored_one_is_passed_over(catalog):
    with pytest.raises(InputError, match="must be a list"):
        catalog.add(rm15(), hint={"symbols": 3}, proof=verify(rm15()))
    entry = catalog.add(rm15(), hint={"symbols": []}).entry
    edit(entry.path, '"symbols":[]', '"symbols":3')
    assert catalog.check().ok
    assert catalog.update(confirm=True).confirmed == 1


def test_a_claim_left_unproved_counts_for_less_but_is_not_lost(catalog, monkeypatch):
    catalog.add(rm15())
    entry = catalog.add(Code(bh49().bit_rows, 50)).entry
    unseal(catalog.path)
    real = triortho._verifier.verify
    monkeypatch.setattr(
        triortho._verifier,
        "verify",
        lambda *args, **options: replace(real(*args, **options), d=None, d_lower=3, A_d=None),
    )
    before = snapshot(catalog.path)
    assert catalog.get(entry.id).label == "[[50,1,>=3]]"
    assert (catalog.prune(), catalog.add(entry).changed) == ([], False)
    assert snapshot(catalog.path) == before


def test_a_report_of_the_verifier_spares_a_second_proof(catalog, no_verifier):
    report, other = verify(bh49()), verify(reference.direct_sum(bh14(), bh14()))
    no_verifier()
    for false in (other, replace(report, d_lower=6), "proved"):
        with pytest.raises(InputError, match="this very matrix"):
            catalog.add(bh49(), proof=false)
    assert catalog.add(bh49(), proof=report).entry.A_d == 1411


def test_the_shipped_codes_are_merged_and_viewed_without_a_proof(cli, catalog, no_verifier):
    own = catalog.add(Code(rm15().bit_rows, 16)).entry
    no_verifier()
    view = cli("catalog", "list", "--with-shipped", "-k", 1, "-d", 3).out
    assert (f"{own.id}  yours" in view, code_id(rm15()) in view) == (True, True)
    assert cli("catalog", "merge", "--with-shipped").status == 0
    assert len(catalog) == len(shipped_catalog()) + 1


def test_a_check_in_several_processes_finds_what_one_finds(catalog, edited, monkeypatch):
    monkeypatch.setattr("triortho._catalog.examining._MIN_COLUMNS_TO_SHARE", 0)
    catalog.add(bh14())
    report = catalog.check(workers=2)
    assert (report, len(report.problems)) == (catalog.check(workers=1), 1)
