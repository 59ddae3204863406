import itertools

import pytest

import triortho
from triortho import Code, InputError, VerificationError, parse_code, read_code
from triortho._core import deadline, named
from triortho.search import build_names, build_request
from triortho.search.algebraic.flats import FlatSearch
from triortho.search.constructions.blocks import colour_code


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, code in (("15", named.rm15()), ("14", named.bh14()), ("49", named.bh49())):
        (tmp_path / name).write_text(code.to_text())
    (tmp_path / "broken").write_text("111\n110\n011\n")
    (tmp_path / "even").write_text("1111\n")


@pytest.mark.parametrize(
    ("words", "parameters"),
    [
        ("bh14", (14, 2, 2)),
        ("rm15", (15, 1, 3)),
        ("bh49", (49, 1, 5)),
        ("bh 10", (38, 10, 2)),
        ("chain 7", (95, 1, 7)),
        ("sum 15 49 15", (79, 3, 3)),
        ("drop 14 0", (14, 1, 2)),
        ("shorten 49 0", (48, 1, 4)),
        ("double 15 colour:5", (49, 1, 5)),
        ("double 49 golay", (95, 1, 7)),
        ("double 14 qr:7", (42, 2, 3)),
        ("double 14 shortest:5 qr:23", (94, 2, 5)),
        ("double 15 duadic:23", (61, 1, 5)),
        ("lift 14 5", (82, 2, 5)),
        ("field 4 9", (462, 4, 9)),
        ("field 2 3 16", (63, 2, 3)),
        ("field CCZ 8", (264, 3, 8)),
        ("curve 3T 9", (390, 3, 9)),
        ("ccz8", (8, 3, 2)),
        ("concatenate 14 15", (210, 2, 6)),
        ("puncture rm:2,7 0", (127, 1, 7)),
        ("puncture monomial:15:1 3", (15, 1, 3)),
        ("puncture 15 0", (14, 2, 2)),
        ("find-punctures rm:2,7 12 4 --seed 1 --time 600", (116, 12, 4)),
    ],
)
def test_every_name_builds_its_code(cli, files, words, parameters):
    result = cli("build", *words.split(), "--json", "--workers", 1)
    assert result.status == 0
    assert tuple(result.json[key] for key in "nkd") == parameters
    assert len(result.json["matrix"]) == result.json["rows"]


def test_standard_output_is_the_bare_matrix(cli):
    result = cli("build", "rm15")
    assert result.out == named.rm15().to_text()
    assert result.err == "verified [[15,1,3]], 5 rows\n"


def test_constructions_chain_through_files(cli, files):
    assert cli("build", "sum", 15, 15, "-o", "30").out == ""
    code = parse_code(cli("build", "contract", 30, 0, 15).out)
    assert (read_code("30").n, code.n, code.k) == (30, 28, 2)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("rm16", "nothing to build named 'rm16'"),
        ("rm15 1", "takes no arguments"),
        ("bh", "takes K"),
        ("bh four", "K must be a whole number"),
        ("bh 3", "even k only"),
        ("bh 99999999999999999999999", "too large"),
        ("sum missing", "missing"),
        ("sum 15 broken", "not triorthogonal"),
        ("shorten even 0", "no output"),
        ("shorten 15 -1", "at least 0"),
        ("drop 14 0 1", "at least one output"),
        ("drop 14 2", "at most 1"),
        ("double 15 broken", "overlap oddly"),
        ("double 15 qr:x", "whole number"),
        ("puncture rm:2,6 0", "3R < M"),
        ("puncture rm:1,40 0", "at most 12"),
        ("puncture monomial:8:1/3 0", "not triorthogonal"),
        ("puncture monomial:8:9 0", "no monomial"),
        ("puncture monomial:8: 0", "at least one monomial"),
        ("puncture monomial:99x99:0,0 0", "at most 4096"),
        ("find-punctures 15 1 3", "even rows only"),
        ("find-punctures rm:3,10 1 30", "cannot search"),
        ("field 4", "takes GATE D [Q]"),
        ("field T+CS 8", "of one kind"),
        ("field 4 9 32", "GF(32) gives no code for 4T at distance 9"),
        ("curve 4 9 128", "one of 16, 32, 64"),
        ("restrict 14 CS", "takes 3 separate T"),
        ("concatenate 15 14", "exactly one output"),
        ("double 15 duadic:17", "no power of 2 is -1"),
        ("lift 15 3", "at least 4"),
        ("lift 15 9", "does not lead from distance 3 to 9"),
        ("cyclic 50 9", "too few rows"),
        ("rm15 --time 0", "positive"),
        ("rm15 -o nowhere/x", "no folder"),
    ],
)
def test_bad_input_gets_one_clear_message(cli, files, words, cause):
    result = cli("build", *words.split())
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


def test_gates_go_through_files(cli, files):
    assert cli("build", "ccz8", "-o", "8").err == "verified [[8,3,2]] for CCZ, 4 rows\n"
    cli("build", "sum", 8, 15, 15, 15, "-o", "both")
    assert cli("build", "drop", "both", 3, 4, 5, "-o", "45").status == 0
    for words, gate in (
        ("sum 8 15", "T+CCZ"),
        ("restrict 45 CS", "CS"),
        ("shorten 8 0", "CCZ"),
        ("concatenate 8 15", "CCZ"),
    ):
        assert cli("build", *words.split(), "--json").json["gate"] == gate
    assert "idle" in cli("build", "drop", 8, 0).err
    assert "separate T" in cli("build", "double", 8, "golay").err


def test_gate_reads_the_codes_in_any_basis_but_not_the_blocks(cli, files, tmp_path):
    first, *others = named.rm15().bit_rows
    mixed = Code([first, *(first ^ row for row in others)], 15)
    (tmp_path / "mixed").write_text(mixed.to_text())
    (tmp_path / "block").write_text(colour_code(5).to_text())
    assert cli("build", "double", "mixed", "block").status == 2
    assert cli("build", "double", "mixed", "block", "--gate", "auto", "--json").json["d"] == 5
    assert cli("build", "sum", "mixed", "--gate", "CCZ").status == 1
    assert triortho.build("sum", mixed, mixed, gate="T").k == 2


def test_the_search_and_the_proof_share_one_deadline(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(build_request.time, "monotonic", lambda: now[0])
    request = build_request.Request(None, None, 10, _began=now[0])
    now[0] += 5
    budget = request.budget("searching")
    now[0] += 3.75
    assert not budget.spent()
    now[0] += 0.25
    assert budget.spent() and request.seconds_left == pytest.approx(1)


def test_a_result_that_cannot_fit_is_refused():
    large = triortho.build("bh", 100)
    with pytest.raises(InputError, match="too large"):
        triortho.build("concatenate", large, triortho.build("chain", 11))


def test_a_fruitless_search_is_a_negative_result(cli):
    result = cli("build", "find-punctures", "rm:1,4", 1, 4, "--json")
    assert (result.status, result.json) == (1, {"found": False})
    with pytest.raises(LookupError):
        triortho.build("find-punctures", "rm:1,4", 1, 4)


@pytest.mark.parametrize("wrong", [Code((0b111, 0b110, 0b011), 3), named.bh14()])
def test_a_faulty_construction_is_never_shown(cli, monkeypatch, wrong):
    monkeypatch.setattr(named, "code_from_rows", lambda rows: wrong)
    result = cli("build", "bh49")
    assert (result.status, result.out) == (3, "")
    with pytest.raises(VerificationError):
        triortho.build("bh49")


def test_the_function_takes_matrices_in_place_of_files():
    rm15 = triortho.build("rm15")
    assert triortho.build("double", rm15.to_numpy(), "colour:5").n == 49
    assert triortho.build("sum", rm15, triortho.build("bh", 4)).k == 5
    with pytest.raises(InputError, match="whole number"):
        triortho.build("bh", 4.0)


@pytest.mark.parametrize("words", ["bh 2000", "concatenate [[95,1,7]] [[95,1,7]]"])
def test_the_memory_limit_refuses_a_result_at_once(cli, words):
    refused = cli("build", *words.split(), "--max-memory", "20M")
    assert (refused.status, refused.out) == (2, "") and "raise --max-memory" in refused.err


def test_a_search_that_outgrows_the_memory_limit_ends(monkeypatch):
    sizes = itertools.count(0, 100 << 20)
    monkeypatch.setattr(deadline, "resident_bytes", lambda: next(sizes))
    with pytest.raises(InputError, match="memory ran out while searching"):
        triortho.build("find-punctures", "rm:2,7", 20, 4, max_memory=100 << 20)


def test_a_long_reed_muller_parent_gives_more_than_the_112_outputs_of_haah_and_hastings():
    code = triortho.build("find-punctures", "rm:3,10", 115, 6, seed=1, time_limit=600, workers=1)
    assert (code.n, code.k, triortho.verify(code, count_words=False).d) == (909, 115, 6)


def test_beyond_the_exact_walk_the_verifier_judges_each_guess(monkeypatch):
    def guesses(self, k, rng, budget):
        yield [0, 1, 2, 3, 4]  # One flat holds them all, and so keeps three columns.
        yield from real(self, k, rng, budget)

    real = FlatSearch.guesses
    monkeypatch.setattr(FlatSearch, "guesses", guesses)
    monkeypatch.setattr(build_names, "within_reach", lambda n, d: False)
    code = triortho.build("find-punctures", "rm:2,7", 5, 4, seed=1, time_limit=600)
    assert (code.n, code.k) == (123, 5) and triortho.verify(code).d >= 4
