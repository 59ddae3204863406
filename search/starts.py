"""Every way to make the matrix that a run of the archive search starts from.

A way returns a code with the goal's gate, or None if it has nothing for a run. Its distance may be
below the goal's: the run then has faults to repair.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from triortho._core.code import Code
from triortho._core.gate import Gate
from triortho._core.named import rm15
from triortho._core.standard_basis import parities
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.gates import cube
from triortho.search.constructions.operations import puncture, with_parity_check
from triortho.search.derived import (
    Counts,
    holds,
    is_alternating,
    less,
    part_of,
    restricted,
    side_by_side,
    t_source,
)
from triortho.search.goal import MAX_K, Cell, Goal
from triortho.search.pool import Pool
from triortho.search.turn import Turn

# A code with more outputs or a higher distance is no start if it is this much longer than the best.
_MAX_EXCESS, _MAX_ROOMY_EXCESS = 1.25, 1.4
# Where the length is not what counts, a place further down a shelf is as bad as so many columns.
_STEP_ON_SHELF = 5
_SLOW_DISTANCE = 7


def open_pool(pool: Pool, cells: Sequence[Cell], *, from_scratch: bool) -> None:
    """Enter the 15-qubit code and, unless from scratch, the constructions that need no search."""
    pool.promise(Cell.t(1, 3), 15, lambda: made(rm15, (), 3, "the 15-qubit code"))
    if not from_scratch:
        from triortho.search.algebraic.families import promise_families

        pool.promise(_cell((0, 0, 1), 2), 8, lambda: made(cube, (), 2, "the 8-qubit CCZ code"))
        for cell in cells:
            if cell.d == 2 and cell.k > 3 and is_alternating(cell.gate):
                n = len(parities(cell.gate))
                pool.promise(cell, n + n % 2, partial(_guarded_parities, cell.gate))
        promise_families(pool, cells)


def given(turn: Turn) -> Candidate | None:
    """One of the caller's own starts."""
    return turn.draw_code(turn.shared.get(("starts", turn.goal.cell), ()))


def seeded(turn: Turn) -> Candidate | None:
    """A code from an algebraic parent, or from contracting the pool's codes."""
    if turn.from_scratch or not turn.goal.gate.is_separate_t:
        return None
    from triortho.search.algebraic.propose import propose

    seed = propose(turn)
    return seed and _some_part(seed, turn)


def restricted_t(turn: Turn) -> Candidate | None:
    """A T code whose outputs are combined into the gate."""
    if turn.goal.gate.is_separate_t:
        return None
    cell = t_source(turn.goal.cell)
    larger = [c for c in turn.pool.held(cell.d) if c.k > cell.k and c.gate.is_separate_t]
    source = turn.draw_code([*turn.pool.shelf(cell), *larger])
    # The outputs that fall away leave room, which often takes a run further than a short start.
    roomy = [c for c in larger if c.n <= _MAX_ROOMY_EXCESS * turn.pool.least_n(cell)]
    if roomy and turn.rng.random() < 0.7:
        source = turn.rng.choice(roomy)
    if source and _is_hopeless(source.n, turn):
        return None
    return source and restricted(source, turn.goal.gate, turn.rng.sample(range(source.k), cell.k))


def concatenated(turn: Turn) -> Candidate | None:
    """Separate CS or CCZ gates from blocks of distance 2, under an outer code."""
    if not _searches_gate(turn):
        return None
    from triortho.search.algebraic.gate_blocks import from_blocks

    return from_blocks(turn)


def regated(turn: Turn) -> Candidate | None:
    """The checks of a code for any gate, with outputs for this one."""
    if turn.goal.gate.is_separate_t:
        return None
    from triortho.search.algebraic.gate_outputs import from_known_checks

    return from_known_checks(turn)


def monomial(turn: Turn) -> Candidate | None:
    """The gate within some classes of monomials, with other classes as the checks."""
    if not _searches_gate(turn):
        return None
    from triortho.search.algebraic.gate_parents import from_classes

    return from_classes(turn)


def doubled(turn: Turn) -> Candidate | None:
    """A code of a lower distance, with two copies of self-dual blocks beside it."""
    from triortho.search.algebraic.doubled import doubled

    return doubled(turn) if turn.goal.gate.is_separate_t else None


def polished(turn: Turn) -> Candidate | None:
    """One of the cell's own codes."""
    shelf = turn.pool.shelf(turn.goal.cell)
    if turn.goal.minimize == "n":
        return turn.draw_code(shelf)
    return turn.draw(shelf, [_STEP_ON_SHELF * place for place in range(len(shelf))])


def summed(turn: Turn) -> Candidate | None:
    """The direct sum of two codes with fewer outputs."""
    pool, counts, d = turn.pool, turn.goal.gate.counts or (0, 0, 0), turn.goal.d
    halves = ((part, less(counts, part)) for part in product(*(range(c + 1) for c in counts)))
    splits = [(_cell(b, d), _cell(a, d)) for a, b in islice(halves, MAX_K) if any(a) and a <= b]
    split = turn.draw(splits, [sum(map(pool.least_n, cells)) for cells in splits])
    if split is None or _is_hopeless(sum(map(pool.least_n, split)), turn):
        return None
    first, second = (turn.draw_code(pool.shelf(cell)) for cell in split)
    return first and second and side_by_side(first, second)


def dropped(turn: Turn) -> Candidate | None:
    """Some outputs of a code that has more: the others' constraints fall away."""
    goal = turn.goal
    larger = [c for c in turn.pool.held(goal.d) if c.k > goal.k and holds(c.gate, goal.gate)]
    source = turn.draw_code(_not_too_long(larger, turn))
    return source and _some_part(source, turn)


def stronger(turn: Turn) -> Candidate | None:
    """A code of the next distance: the room between the two can be spent on columns."""
    above = Cell(turn.goal.gate, turn.goal.d + 1)
    if turn.pool.least_n(above) > _MAX_EXCESS * turn.pool.least_n(turn.goal.cell):
        return None
    return turn.draw_code(_not_too_long(turn.pool.shelf(above), turn))


def weaker(turn: Turn) -> Candidate | None:
    """A code of a lower distance, to be grown."""
    return None if _is_slow_gate(turn) else _below(turn, turn.goal.cell)


def weakly_summed(turn: Turn) -> Candidate | None:
    """A code with one gate less, beside a short and weak code for the last gate."""
    if _is_slow_gate(turn):
        return None
    main, last = _one_gate_less(turn)
    minor = main and _below(turn, last)
    return main and minor and side_by_side(main, minor)


def punctured(turn: Turn) -> Candidate | None:
    """A code with one output less, with one column made into the last output."""
    source = _one_gate_less(turn)[0] if turn.goal.gate.is_separate_t else None
    if source is None:
        return None
    columns = [j for j, column in enumerate(source.code.bit_columns) if column >> source.k]
    return made(puncture, [source], 1, "puncture", columns=[turn.rng.choice(columns)])


class Way(NamedTuple):
    """`share` is of a cell's work. `weight` multiplies it for one goal; 0 leaves the way out."""

    make: Callable[[Turn], Candidate | None]
    share: float
    weight: Callable[[Goal], float] = lambda goal: 1.0


# A new cell tries them in this order.
WAYS: Mapping[str, Way] = {
    way.make.__name__: way
    for way in (
        Way(given, 12.0),
        Way(seeded, 2.0, lambda goal: 40.0 if goal.is_wide else 1.0),
        Way(concatenated, 12.0),
        Way(restricted_t, 6.0),
        Way(regated, 3.0),
        Way(monomial, 1.0),
        Way(summed, 3.0),
        Way(weaker, 0.7),
        Way(polished, 8.0),
        Way(dropped, 1.5),
        Way(weakly_summed, 1.0),
        Way(doubled, 1.5),
        Way(stronger, 0.5),
        Way(punctured, 0.3),
    )
}


def _guarded_parities(gate: Gate) -> Candidate:
    """A gate of CCZs as its parities under the all-ones check: 6m + 2 columns for m CCZ."""
    code = Code.from_bit_columns(parities(gate), gate.k, gate.k)
    bare = Candidate.given(code, 1, f"{gate} as T gates on parities", gate=gate)
    return made(with_parity_check, [bare], 2, "all-ones check", gate=gate)


def _searches_gate(turn: Turn) -> bool:
    return not turn.from_scratch and not turn.goal.gate.is_separate_t and turn.goal.d > 2


def _is_slow_gate(turn: Turn) -> bool:
    """Whether runs are too slow here to go far from their start, and the blocks do better."""
    return _searches_gate(turn) and turn.goal.d >= _SLOW_DISTANCE


def _is_hopeless(n: float, turn: Turn) -> bool:
    if n > turn.pool.max_columns:
        return True
    return _is_slow_gate(turn) and n > _MAX_EXCESS * turn.pool.least_n(turn.goal.cell)


def _not_too_long(candidates: Sequence[Candidate], turn: Turn) -> list[Candidate]:
    longest = _MAX_EXCESS * turn.pool.least_n(turn.goal.cell)
    return [candidate for candidate in candidates if candidate.n <= longest]


def _cell(counts: Counts, d: int) -> Cell:
    return Cell(Gate.separate(*counts), d) if any(counts[1:]) else Cell.t(counts[0], d)


def _some_part(code: Candidate, turn: Turn) -> Candidate:
    return part_of(code, turn.goal.gate, lambda firsts: turn.rng.sample(firsts, len(firsts)))


def _one_gate_less(turn: Turn) -> tuple[Candidate | None, Cell]:
    """A code for all but the goal's smallest gate, and the cell of that one."""
    counts, d = turn.goal.gate.counts or (0, 0, 0), turn.goal.d
    if sum(counts) < 2:
        return None, turn.goal.cell
    last = tuple(int(kind == next(i for i, c in enumerate(counts) if c)) for kind in range(3))
    return turn.draw_code(turn.pool.shelf(_cell(less(counts, last), d))), _cell(last, d)


def _below(turn: Turn, cell: Cell) -> Candidate | None:
    """A code of one of the two highest distances below the cell's, not under 3, that has one."""
    lower = [Cell(cell.gate, d) for d in range(3, cell.d)]
    filled = [c for c in lower if turn.pool.least_n(c) <= turn.pool.max_columns]
    return turn.draw_code(turn.pool.shelf(turn.rng.choice(filled[-2:]))) if filled else None
