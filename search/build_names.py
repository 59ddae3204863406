"""The names that ``build`` knows. To add one, write its function here under `_name`."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from triortho._core import named
from triortho._core.errors import InputError
from triortho._core.limits import check_count
from triortho.search.algebraic.climbs import Climb
from triortho.search.algebraic.cyclic_punctures import punctured_cyclic
from triortho.search.algebraic.families import bravyi_haah, chain
from triortho.search.algebraic.field_designs import FAMILIES, shortest_design
from triortho.search.algebraic.flats import FlatSearch
from triortho.search.algebraic.lifts import BlockStore, lifts
from triortho.search.algebraic.named_blocks import MAX_BLOCK_DISTANCE
from triortho.search.algebraic.packing import within_reach
from triortho.search.algebraic.parents import Parent, reed_muller_degree
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.arguments import gate_argument, whole_number
from triortho.search.build_request import Request
from triortho.search.candidate import Candidate, made
from triortho.search.constructions import gates, operations
from triortho.search.constructions.doubling import double
from triortho.search.derived import restricted, side_by_side, t_source
from triortho.search.goal import Cell

# The search for blocks has no goal at which it would end by itself.
_MAX_LIFT_SECONDS = 600.0

Make = Callable[..., Candidate]


class Name(NamedTuple):
    """`make` takes the request and the arguments, and gives the distance that it can promise."""

    usage: str  # a last argument may be [OPTIONAL], or marked to repeat...
    summary: str
    make: Make


NAMES: dict[str, Name] = {}


def construct(name: str, args: Sequence[Any], request: Request) -> Candidate:
    if not isinstance(name, str) or name not in NAMES:
        raise InputError(f"there is nothing to build named {name!r}: {', '.join(NAMES)}")
    usage, _, make = NAMES[name]
    most = len(usage.split())
    if len(args) < most - usage.count("[") or (len(args) > most and not usage.endswith("...")):
        raise InputError(f"{name} takes {usage or 'no arguments'}, but {len(args)} were given")
    return make(request, *args)


def _name(call: str, summary: str) -> Callable[[Make], Make]:
    def enter(make: Make) -> Make:
        name, _, usage = call.partition(" ")
        NAMES[name] = Name(usage, summary, make)
        return make

    return enter


@_name("bh14", "the [[14,2,2]] example of Bravyi and Haah")
def _bh14(request: Request) -> Candidate:
    return made(named.bh14, (), 2, "the 14-qubit code of Bravyi and Haah")


@_name("rm15", "the [[15,1,3]] punctured Reed-Muller code")
def _rm15(request: Request) -> Candidate:
    return chain(3)


@_name("bh49", "the [[49,1,5]] code of Bravyi and Haah")
def _bh49(request: Request) -> Candidate:
    return made(named.bh49, (), 5, "the 49-qubit code of Bravyi and Haah")


@_name("bh K", "their family G(K): [[3K+8,K,2]] for even K")
def _bh(request: Request, k: Any) -> Candidate:
    k = whole_number("K", k)
    if 0 < k <= named.MAX_FAMILY_K:
        request.require_room(3 * k + 8, k + 3)
    return bravyi_haah(k)


@_name("ccz8", "the [[8,3,2]] code for CCZ")
def _ccz8(request: Request) -> Candidate:
    return made(gates.cube, (), 2, "the 8-qubit CCZ code")


@_name("chain D", "the 15-qubit code, doubled up to distance D")
def _chain(request: Request, d: Any) -> Candidate:
    return chain(whole_number("D", d))


@_name("field GATE D [Q]", "a field code on the line over GF(Q)")
def _field(request: Request, gate: Any, d: Any, size: Any = None) -> Candidate:
    return _field_code(0, gate, d, size)


@_name("curve GATE D [Q]", "a field code on an elliptic curve over GF(Q)")
def _curve(request: Request, gate: Any, d: Any, size: Any = None) -> Candidate:
    return _field_code(1, gate, d, size)


@_name("sum FILE...", "the direct sum")
def _sum(request: Request, *files: Any) -> Candidate:
    codes = [request.code(file) for file in files]
    request.require_room(sum(code.n for code in codes), sum(code.code.num_rows for code in codes))
    if all(code.gate.counts for code in codes):
        return side_by_side(*codes)
    return codes[0].plus(*codes[1:])


@_name("drop FILE OUTPUT...", "the code without the outputs listed")
def _drop(request: Request, file: Any, *outputs: Any) -> Candidate:
    code = request.code(file)
    numbers = (whole_number("an output's number", output) for output in outputs)
    dropped = {check_count("an output's number", i, 0, code.k - 1) for i in numbers}
    kept = sorted(set(range(code.k)) - dropped)
    if not kept:
        raise InputError("at least one output must be left")
    if code.gate.restricted(kept).is_degenerate:
        raise InputError(f"that leaves an output of {code.gate} idle: drop whole gates")
    return code.keeping(kept)


@_name("restrict FILE GATE", "a code for GATE from a code with enough T outputs")
def _restrict(request: Request, file: Any, gate: Any) -> Candidate:
    code, wanted = request.code(file), gate_argument(gate)
    needed = t_source(Cell(wanted, code.d)).k
    if not code.gate.is_separate_t or code.k < needed:
        raise InputError(f"{wanted} takes {needed} separate T outputs, not {code.gate}")
    return restricted(code, wanted)


@_name("shorten FILE COLUMN", "one column fewer, for at most one unit of distance")
def _shorten(request: Request, file: Any, column: Any) -> Candidate:
    code, column = request.code(file), whole_number("a column", column)
    return made(operations.shorten, [code], 1, "shorten", gate=code.gate, column=column)


@_name("contract FILE I J", "columns I and J made equal and cancelled")
def _contract(request: Request, file: Any, i: Any, j: Any) -> Candidate:
    code, i, j = request.code(file), whole_number("a column", i), whole_number("a column", j)
    return made(operations.contract, [code], 1, "contract", gate=code.gate, i=i, j=j)


@_name("concatenate FILE INNER", "each column replaced by the one-T code INNER")
def _concatenate(request: Request, file: Any, inner_file: Any) -> Candidate:
    outer, inner = request.code(file), request.parent(inner_file)
    request.require_room(outer.n * inner.n, outer.code.num_rows + outer.n * inner.code.num_rows)
    return made(gates.concatenate, [outer, inner], 1, "concatenate", gate=outer.gate)


@_name("double FILE BLOCK...", "doubled with self-dual CSS codes, for a higher distance")
def _double(request: Request, file: Any, *names: Any) -> Candidate:
    code, blocks = request.code(file), [request.block(name) for name in names]
    if len(blocks) == 1 and blocks[0].k == 1:
        blocks *= code.k
    added = sum(block.n for block in blocks)
    request.require_room(code.n + 2 * added, code.code.num_rows + added // 2)
    return made(double, [code, *blocks], 1, "double")


@_name("lift FILE D", "doubled up to distance D, with blocks found by search")
def _lift(request: Request, file: Any, d: Any) -> Candidate:
    d, code = whole_number("D", d), request.measured(file)
    check_count("D", d, code.d + 1, MAX_BLOCK_DISTANCE)
    store, budget = BlockStore(), request.budget("searching for blocks", share=0.5)
    ways = [lift for lift in lifts(code.k, d) if lift.source_d <= code.d]
    if not ways:
        raise InputError(f"one doubling does not lead from distance {code.d} to {d}")
    lift = min(ways, key=store.cost)
    request.require_room(
        int(code.n + store.cost(lift)), int(code.code.num_rows + store.cost(lift) / 4)
    )
    lifted = store.lifted(code, lift, request.rng, budget.part(_MAX_LIFT_SECONDS))
    if lifted is None:
        raise request.nothing_found(f"no block for {code.k} outputs at distance {d} was found")
    return lifted


@_name("puncture PARENT COLUMN...", "one output for each column punctured")
def _puncture(request: Request, source: Any, *numbers: Any) -> Candidate:
    columns = [whole_number("a column", number) for number in numbers]
    return made(operations.puncture, [request.parent(source)], 1, "puncture", columns=columns)


@_name("find-punctures PARENT K D", "K punctures that leave distance D, found by search")
def _find_punctures(request: Request, source: Any, k: Any, d: Any) -> Candidate:
    k, d, parent = whole_number("K", k), whole_number("D", d), request.parent(source)
    if parent.k:
        raise InputError(f"a parent to search has even rows only, but this one has {parent.k} odd")
    d, k = check_count("D", d, 2), check_count("K", k, 1, parent.code.num_rows)
    degree, budget = reed_muller_degree(source), request.budget(f"searching for {k} punctures")

    def punctured(columns: list[int] | None) -> Candidate | None:
        if columns is None:
            return None
        return made(operations.puncture, [parent], d, "puncture", columns=columns)

    if degree is None or d >= 2 << degree:
        found = punctured(PunctureSearch(parent.code, d, request.rng).choose(k, budget))
    elif within_reach(parent.n, d):
        found = punctured(Climb(Parent(source, parent.n), d).reach(k, request.rng, budget))
    else:
        guesses = FlatSearch(parent.code, degree, d).guesses(k, request.rng, budget)
        found = next((c for c in map(punctured, guesses) if c and request.proves(c)), None)
    if found is None:
        raise request.nothing_found(f"no {k} punctures that leave distance {d} were found")
    return found


@_name("cyclic K D", "K punctures of a long cyclic parent, for D = 8 or 9")
def _cyclic(request: Request, k: Any, d: Any) -> Candidate:
    k, d = check_count("K", whole_number("K", k), 1), check_count("D", whole_number("D", d), 2, 10)
    budget = request.budget(f"searching for {k} punctures", share=1.0)
    found = punctured_cyclic(k, d, request.rng, budget, request.proves)
    if found is None:
        raise request.nothing_found(f"no {k} punctures were proved to leave distance {d}")
    return found


def _field_code(genus: int, gate: Any, d: Any, size: Any) -> Candidate:
    wanted, d = gate_argument(gate), check_count("D", whole_number("D", d), 1)
    kinds = [(kind, copies) for kind, copies in enumerate(wanted.counts or ()) if copies]
    if len(kinds) != 1:
        raise InputError(f"a field code gives separate T, CS or CCZ of one kind, not {wanted}")
    families = [family for family in FAMILIES if family.genus == genus]
    sizes = sorted({1 << family.bits for family in families})
    if size is not None:
        if (size := whole_number("Q", size)) not in sizes:
            raise InputError(f"Q must be one of {', '.join(map(str, sizes))}, not {size}")
        families = [family for family in families if 1 << family.bits == size]
    design = shortest_design(*kinds[0], d, families)
    if design is None:
        where = f"the {'curve' if genus else 'line'} over GF({size or sizes[-1]})"
        raise InputError(f"{where} gives no code for {wanted} at distance {d}")
    return design.build().keeping(range(wanted.k))
