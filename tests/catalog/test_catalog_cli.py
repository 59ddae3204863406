import json
import random
import re
import signal
import time
from pathlib import Path

import pytest
from catalog_samples import CCZ, disguised, mixed, snapshot, solve_json
from reference import direct_sum

from triortho import _verifier
from triortho._catalog import Catalog, CatalogFolder, admission, shipped_catalog
from triortho._core.code import Code
from triortho._core.gf2 import support
from triortho._core.named import bh14, bh49, bh_family, rm15


def saved(name, content):
    Path(name).write_text(content.to_text() if isinstance(content, Code) else json.dumps(content))
    return name


def listed(cli, *flags):
    codes = cli("catalog", "list", "--json", *flags).json["codes"]
    return [(code["n"], code["k"], code["d"]) for code in codes]


def factory(code, k, **more):
    columns = Code.from_bit_columns(code.bit_rows, code.n).bit_rows
    return {"k": k, "N": code.num_rows, "columns": list(map(support, columns))} | more


def protocol(code, q, **more):
    rows = [format(row, f"0{code.n}b")[::-1] for row in code.bit_rows]
    return {"q": q, "generator_matrix_rows": rows} | more


def test_add_then_list_check_and_filter(cli):
    result = cli("catalog", "add", saved("a", rm15()), saved("b", bh14()), "--seed", 4)
    assert (result.status, "matches the published n = 15" in result.out) == (0, True)
    again = cli("catalog", "add", saved("c", disguised(rm15(), 1)), "--json").json["codes"][0]
    assert (again["novelty"], again["origin"]["seed"]) == ("same", 4)
    assert listed(cli) == [(14, 2, 2), (15, 1, 3)]
    assert listed(cli, "-d", 3) == listed(cli, "-k", 1, "--best") == [(15, 1, 3)]
    assert listed(cli, "--records") == listed(cli, "-n", "..13,16-") == []
    assert listed(cli, "-d", "2-3") == listed(cli, "-k", "1,2") == listed(cli, "-k", "1..2")
    assert listed(cli, "-d", "3-") == [(15, 1, 3)]
    assert cli("catalog", "check", "--confirm", "--json").json["confirmed"] == 2
    next(Path("catalog/codes").glob("n14*")).write_text("1")
    assert cli("catalog", "check").status == 1
    assert "skipped codes/n14" in cli("catalog", "list").err


def test_which_catalog_is_meant(cli, monkeypatch):
    assert len(listed(cli)) == len(shipped_catalog().entries())
    assert "shipped" in cli("catalog", "list").err
    assert cli("catalog", "prune").status == cli("catalog", "check", "--confirm").status == 2
    assert snapshot(Path()) == {}
    monkeypatch.setenv("TRIORTHO_CATALOG", "mine")
    assert cli("catalog", "list").status == 2
    cli("catalog", "add", saved("a", rm15()))
    cli("catalog", "--catalog", "other", "add", saved("b", bh14()))
    assert (listed(cli), listed(cli, "--catalog", "other")) == ([(15, 1, 3)], [(14, 2, 2)])
    assert cli("catalog", "merge", "other", "--json").json["added"][0]["n"] == 14


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("add a absent", "absent: No such file"),
        ("add a --catalog a", "is a file"),
        ("add a --time 0", "time limit"),
        ("merge absent", "no catalog in absent"),
        ("merge", "name a catalog"),
        ("list -k 0", "-k must be"),
        ("list -d 5-3", "a range must rise"),
        ("list -k two", "must be like 3, 3-5"),
        ("list --gate CCCZ", "is not a gate"),
        ("list --best --by rows", "compared by n"),
        ("show 15", "neither a code's id"),
        ("export --columns n,colour", "no column 'colour'"),
        ("plot -o a.gif", "must end in"),
        ("export --json", "needs -o"),
        ("export --name me", "only with --format submission"),
        ("export --format submission --reference-key A", "surname2026word"),
        ("report -o absent/page.html", "no folder"),
    ],
)
def test_bad_usage_names_the_cause_and_writes_nothing(cli, words, cause):
    saved("a", rm15())
    result = cli("catalog", *words.split())
    assert (result.status, cause in result.err) == (2, True)
    assert list(snapshot(Path())) == ["a"]


def test_a_refused_matrix_does_not_stop_the_others(cli):
    result = cli("catalog", "add", saved("bad", Code((7, 12), 4)), saved("good", rm15()))
    assert (result.status, "bad: refused: not triorthogonal" in result.err) == (1, True)
    assert listed(cli) == [(15, 1, 3)]


def test_ctrl_c_keeps_and_reports_what_was_added(cli, monkeypatch):
    store = admission.store

    def stop_at_49(folder, entry, *rest, **options):
        if entry.n == 49:
            raise KeyboardInterrupt
        return store(folder, entry, *rest, **options)

    monkeypatch.setattr(admission, "store", stop_at_49)
    source = saved("p.json", {"protocols": [protocol(rm15(), 1), protocol(bh49(), 1)]})
    result = cli("catalog", "add", source, "--json")
    assert (result.status, len(result.json["codes"]), listed(cli)) == (130, 1, [(15, 1, 3)])


def test_the_json_of_solve_brings_its_code_and_its_bound(cli):
    solved = cli("solve", "-k", 1, "--rows", 5, "-d", 3, "--workers", 1, "--json").json
    assert cli("catalog", "add", saved("solved.json", solved)).status == 0
    stored = cli("catalog", "list", "--json").json
    assert (stored["codes"][0]["n"], stored["bounds"][0]["lower_bound"]) == (15, 15)
    assert stored["bounds"][0]["evidence"] == solved["evidence"]


def test_a_refuted_bound_stays_loud(cli):
    cli("catalog", "add", saved("false.json", solve_json(1, 7, 3, "impossible")))
    for words in (["add", saved("a", rm15())], ["list"], ["export"]):
        result = cli("catalog", *words)
        assert (result.status, "refutes the bound" in result.err) == (3, True)


@pytest.mark.parametrize(("key", "entry"), [("factories", factory), ("protocols", protocol)])
def test_a_public_catalogue_is_read_in_any_output_basis(cli, key, entry):
    g4, t_and_ccz = bh_family(4), direct_sum(rm15(), CCZ).bit_rows
    entries = [
        entry(Code((*mixed(g4.output_rows, 3), *g4.even_rows), 20), 4, d=2, citations=["bh12"]),
        entry(CCZ, 3, catalog_label="8.3.2.a"),
        entry(Code((t_and_ccz[0], *t_and_ccz[5:8], *t_and_ccz[1:5], t_and_ccz[8]), 23), 4),
        entry(Code(rm15().bit_rows[::-1], 15), 1),
        entry(bh49(), 1),
        entry(bh14(), 2, n=13),
        {"n": 99, "k": 1, "construction": {}},
        None,
    ]
    result = cli("catalog", "add", saved("c.json", {key: entries}), "--max-n", 48, "--json")
    assert (result.status, listed(cli)) == (0, [(20, 4, 2)])
    assert result.json["codes"][0]["origin"]["method"].endswith("bh12; output basis changed")
    gates = [code["gate"] for code in result.json["codes"]]
    assert (gates, "8.3.2.a" in result.json["codes"][1]["source"]) == (["4T", "CCZ", "T+CCZ"], True)
    causes = ["not the checks", "than 48", "13", "needs", "needs"]
    for index, (skip, cause) in enumerate(zip(result.json["skipped"], causes, strict=True), 3):
        assert (f"entry {index}" in skip["source"], cause in skip["cause"]) == (True, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("wrapping", ["{}", "// saved\r\n{}\r\n", "```json\n{}\n```\n"])
def test_a_public_catalogue_is_read_as_people_save_it(cli, encoding, wrapping):
    text = json.dumps({"factories": [factory(bh14(), "2"), factory(rm15(), 1.0)]})
    Path("c.json").write_bytes(wrapping.format(text).encode(encoding))
    assert cli("catalog", "add", "c.json").status == 0
    assert listed(cli) == [(14, 2, 2), (15, 1, 3)]


@pytest.mark.parametrize("claim", [{"d_Z": 4}, {"d": 3, "A_d": 34}])
def test_an_imported_claim_is_not_trusted(cli, claim):
    result = cli("catalog", "add", saved("c.json", [protocol(rm15(), 1, **claim)]), "--json")
    assert (result.status, "it claims" in result.err) == (1, True)
    assert (result.json["codes"][0]["d"], result.json["codes"][0]["A_d"]) == (3, 35)


def test_published_cs_and_ccz_matrices_are_imported(cli, shared):
    entries = [
        {
            "q": int(re.search(r"_k(\d)", path.name)[1]),
            "generator_matrix_rows": path.read_text().split(),
        }
        for path in shared.glob("records/matrices/C*.txt")
    ]
    result = cli("catalog", "add", saved("c.json", {"protocols": entries}), "--json")
    assert (result.status, result.json["skipped"]) == (0, [])
    found = {(code["gate"], code["n"], code["d"]) for code in result.json["codes"]}
    assert found >= {("CS", 35, 3), ("CCZ", 48, 4)}


def test_mangled_json_gets_only_clean_answers(cli):
    rng = random.Random(0)
    junk = [None, -1, 0, 10**30, 1.5, "x", "", [], [[]], [None], [[10**9]], {}, True]
    for _ in range(150):
        entry = rng.choice([factory, protocol])(bh14(), 2, n=14, d=2, label="a", citations=[])
        entry[rng.choice(list(entry))] = rng.choice(junk)
        text = json.dumps({"protocols": [entry]})
        Path("c.json").write_text(text[: rng.choice([None, rng.randrange(len(text))])])
        assert cli("catalog", "add", "c.json").status in (0, 1, 2)
    assert listed(cli) == [(14, 2, 2)]


def test_the_submission_form_has_only_its_fields_and_reads_back(cli):
    catalog = Catalog("catalog")
    for code in (bh14(), bh49(), Code(rm15().bit_rows, 16)):
        catalog.add(code)
    result = cli("catalog", "export", "-o", "form.json", "--name", "A. N.", "--terms", "CC0")
    assert ("zero or repeated" in result.err, "--reference-key" in result.err) == (True, True)
    form = json.loads(Path("form.json").read_text())
    assert form.keys() == {"contributor", "reference", "method", "terms", "protocols"}
    assert (form["contributor"], form["terms"]) == ({"name": "A. N."}, "CC0")
    assert form["protocols"][0].keys() == {"k", "N", "columns", "n", "d", "label", "notes"}
    cli("catalog", "add", "form.json", "--catalog", "back")
    assert [entry.code for entry in Catalog("back").entries()] == [bh14(), bh49()]


def test_equiv(cli, monkeypatch):
    files = saved("a", bh49()), saved("b", disguised(bh49(), 1)), saved("c", rm15())
    same, different = (cli("equiv", "a", other, "--json") for other in files[1:])
    assert (same.status, same.json["equivalent"], len(same.json["column_map"])) == (0, True, 49)
    assert (different.status, different.json["equivalent"]) == (1, False)
    monkeypatch.setattr("triortho._equivalence.compare._MAX_COLUMNS", 10)
    assert cli("equiv", "a", "b", "--json").json["equivalent"] is None
    assert cli("equiv", "a", "b").out.startswith("undecided")


def test_the_total_time_ends_a_command_with_what_it_has(cli, monkeypatch):
    def slow_on_the_long_code(code, **options):
        if code.n == 49:
            signal.setitimer(
                signal.ITIMER_REAL, 0.01 * bool(signal.getitimer(signal.ITIMER_REAL)[0])
            )
            time.sleep(60)
        return real(code, **options)

    real, files = _verifier.verify, [saved("a", rm15()), saved("b", bh49())]
    assert cli("catalog", "add", *files, "--total-time", "1h").status == 0
    monkeypatch.setattr(_verifier, "verify", slow_on_the_long_code)
    checked = cli("catalog", "check", "--total-time", "1h", "--json")
    assert (checked.status, checked.json["ok"], checked.json["codes"]) == (1, False, 1)
    added = cli("catalog", "add", *files, "--catalog", "new", "--total-time", "1h", "--json")
    assert (added.status, [code["n"] for code in added.json["codes"]]) == (1, [15])
    assert "total time of 3600 s ran out" in added.err
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_an_interrupted_prune_says_what_it_deleted(cli, catalog, monkeypatch):
    def remove_one_code(folder, part, name):
        if len(folder.names("codes")) < 3:
            raise KeyboardInterrupt
        real(folder, part, name)

    ids = {catalog.add(Code(rm15().bit_rows, n)).entry.id for n in (15, 16, 17)}
    real = CatalogFolder.remove
    monkeypatch.setattr(CatalogFolder, "remove", remove_one_code)
    pruned = cli("catalog", "prune", "--json")
    assert pruned.status == 130
    assert pruned.json["deleted"] == list(ids - {entry.id for entry in catalog}) != []
