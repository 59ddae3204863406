import random
from itertools import combinations, permutations, product

import pytest

from triortho._core.code import Code, code_from_rows, transpose
from triortho._core.errors import WrongGate
from triortho._core.gate import Gate
from triortho._core.gf2 import Basis, all_sums, combine, rank
from triortho._core.named import bh14, bh_family
from triortho._core.overlap_form import all_even, carried_gate
from triortho._core.standard_basis import (
    as_gate,
    in_standard_basis,
    parities,
    parity_count,
    same_gate,
)

SHARED = Gate.parse("012+034")


def mixed(rows, rng):
    while rank(choices := [rng.getrandbits(len(rows)) for _ in rows]) < len(rows):
        pass
    return [combine(rows, choice) for choice in choices]


def disguised(gate, seed):
    return Gate.of_rows(mixed(gate.rows, random.Random(seed)))


def small_sets(k):
    return [mask for mask in range(1, 1 << k) if mask.bit_count() <= 3]


def random_gate(k, rng):
    while True:
        gate = Gate(k, frozenset(mask for mask in small_sets(k) if rng.getrandbits(1)))
        if not gate.is_degenerate:
            return gate


def orbits(k):
    """All gates on k outputs, grouped by applying generators of GL(k, 2) until nothing is new."""
    sets = small_sets(k)

    def table(change):
        images = (Gate.of_rows(change(Gate(k, frozenset([mask])).rows)) for mask in sets)
        return all_sums(sum(1 << sets.index(mask) for mask in image.odd) for image in images)

    moves = [table(lambda r: (*r[1:], r[0])), table(lambda r: (r[0] ^ r[1], *r[1:]))]
    left = set(range(1 << len(sets)))
    while left:
        orbit = fresh = {min(left)}
        while fresh := {move[form] for move in moves for form in fresh} - orbit:
            orbit = orbit | fresh
        left -= orbit
        forms = random.Random(0).sample(sorted(orbit), min(len(orbit), 25))
        yield [Gate(k, frozenset(s for i, s in enumerate(sets) if f >> i & 1)) for f in forms]


@pytest.mark.parametrize("k", [2, 3, 4])
def test_standard_forms_are_the_orbits_of_all_changes_of_basis(k):
    standards = []
    for orbit in orbits(k):
        if not orbit[0].is_degenerate:
            (standard,) = {as_gate(gate) for gate in orbit}
            assert as_gate(standard) == standard
            assert standard.is_separate_t or not all(standard.parity(1 << i) for i in range(k))
            standards.append(standard)
    assert len(set(standards)) == len(standards) > 1
    named = [(t, cs, (k - t - 2 * cs) / 3) for t in range(k + 1) for cs in range(k)]
    assert {gate.counts for gate in standards} - {None} == {c for c in named if c[2] in (0, 1)}


@pytest.mark.parametrize(
    "text", ["T+CS", "T+CCZ", "2CS", "3CCZ", "25T", "20CS", "18CCZ", "7T+6CS+12CCZ", "012+034"]
)
def test_a_gate_is_recognised_in_any_basis(text):
    gate = Gate.parse(text)
    rows = mixed(gate.rows, random.Random(1))
    code = in_standard_basis(Code(rows, max(rows).bit_length()))
    assert code.gate == code.claimed_gate == gate
    assert Basis(code.bit_rows).reduced_rows() == Basis(rows).reduced_rows()


@pytest.mark.parametrize("k", [5, 6, 7, 9])
def test_entangled_gates_have_one_standard_form(k):
    gate = random_gate(k, random.Random(k)) + SHARED + Gate.parse("CS")
    assert len({as_gate(disguised(gate, seed)) for seed in range(3)}) == 1
    assert same_gate(gate, random_gate(k, random.Random(0)) + SHARED + Gate.parse("CS")) is False


def test_gates_that_share_a_qubit_keep_their_usual_label():
    assert as_gate("012+013+024+134").label == "012+034"
    assert as_gate(disguised(Gate.parse("012+034+056"), 1)).label == "012+034+056"
    assert as_gate(disguised(SHARED + Gate.t(1), 2)).label == "0+123+145"


@pytest.mark.parametrize(
    ("text", "standard"),
    [
        ("012+034+056+078", "012+034+056+078"),
        ("01+12+23+34+45+56", "01+02+13+34+45+56"),
        ("013+124+235+346+045+156+026", "012+034+056+135"),
        ("012+345+678+036+147+258", "012+034+178+256+357+468"),
    ],
)
def test_standard_forms_never_change_since_stored_files_name_them(text, standard):
    assert as_gate(text).label == as_gate(disguised(Gate.parse(text), 1)).label == standard


def test_large_entangled_gates_are_undecided_and_never_called_different():
    gate = random_gate(13, random.Random(1))
    assert same_gate(gate, gate) is True
    assert same_gate(gate, disguised(gate, 1)) is None
    assert same_gate(gate, Gate.t(13)) is False
    assert same_gate(gate, random_gate(12, random.Random(1)) + Gate.t(1)) is False
    rows = disguised(gate, 1).rows
    with pytest.raises(WrongGate, match="undecided") as refusal:
        in_standard_basis(Code(rows, max(rows).bit_length()), gate)
    assert refusal.value.facts["gate_holds"] is None


def test_checks_are_found_and_rows_that_fit_are_kept():
    code = bh_family(40)
    found = in_standard_basis(Code(mixed(code.bit_rows, random.Random(1)), code.n), "40T")
    checks = Basis(code.even_rows)
    assert Basis(found.even_rows).reduced_rows() == checks.reduced_rows()
    assert set(map(checks.reduce, found.output_rows)) == set(map(checks.reduce, code.output_rows))
    ccz = code_from_rows(["11111111", "01010101", "00110011", "00001111", "11111111"])
    assert in_standard_basis(ccz) == Code(ccz.bit_rows, 8, (1, 2, 3))
    assert in_standard_basis(Code(code.even_rows, code.n)).k == 0


def test_another_gate_is_a_negative_verdict():
    with pytest.raises(WrongGate, match="does not carry CS in any basis: it carries 2T") as refusal:
        in_standard_basis(bh14(), "CS")
    assert (refusal.value.facts["gate"], refusal.value.facts["gate_holds"]) == ("2T", False)


def test_sampling_finds_a_single_odd_triple_among_many_rows():
    rows = [0b11 << 2 * i + 7 for i in range(100)]
    assert all_even(rows)
    for places in permutations((0, 50, 99)):
        faulty = list(rows)
        for place, row in zip(places, Gate.parse("CCZ").rows, strict=True):
            faulty[place] |= row
        assert not all_even(faulty)


@pytest.mark.parametrize(
    ("text", "count"),
    [("4T", 4), ("3CS", 9), ("CCZ", 7), ("4CCZ", 25), ("T+CCZ", 7), ("012+034", 11), ("12+012", 4)],
)
def test_a_gate_is_written_with_few_parities(text, count):
    for gate in (Gate.parse(text), disguised(Gate.parse(text), 1)):
        assert len(parities(gate)) == count
        assert Gate.of_rows(transpose(parities(gate), gate.k)) == gate


def test_parities_of_random_gates_give_the_gate():
    rng = random.Random(2)
    for a, b in combinations(range(1, 6), 2):
        gate = random_gate(a, rng) + random_gate(b, rng)
        assert Gate.of_rows(transpose(parities(gate), gate.k)) == gate


@pytest.mark.parametrize("counts", [*product(range(3), repeat=3), (0, 0, 15), (9, 8, 7)][1:])
def test_the_parities_of_separate_gates_are_counted_without_listing_them(counts):
    gate = Gate.separate(*counts)
    assert len(parities(gate)) == parity_count(counts)
    assert Gate.of_rows(transpose(parities(gate), gate.k)) == gate


@pytest.mark.parametrize("far", [0, 1 | 1 << 99, 1 | 1 << 50 | 1 << 99, 0b11 | 1 << 8])
def test_the_gate_of_many_outputs_is_read_whether_or_not_only_neighbours_overlap(far):
    gate = Gate(100, Gate.separate(10, 15, 20).odd | {far} - {0})
    assert carried_gate(gate.rows) == gate
