"""Starts for few live qubits: long codes whose parts can run one after another."""

from collections.abc import Mapping

from triortho.search.candidate import Candidate, made
from triortho.search.constructions.blocks import MAX_COLOUR_DISTANCE, colour_code
from triortho.search.constructions.doubling import double
from triortho.search.constructions.gates import concatenate
from triortho.search.derived import restricted, side_by_side, t_source
from triortho.search.goal import Cell, Goal
from triortho.search.starts import Way
from triortho.search.turn import Turn


def supporting_goals(target: Goal) -> list[Goal]:
    """The narrow codes that these starts are made of."""
    cells = [Cell.t(1, d) for d in (*range(3, target.d + 1, 2), target.d)]
    return [Goal(*cell, minimize="qubits") for cell in cells if cell != target.cell]


def layered(turn: Turn) -> Candidate | None:
    """A narrow code doubled with colour codes, which are planar and so narrow too."""
    goal, d = turn.goal, turn.goal.d | 1
    if not goal.gate.is_separate_t or not 3 < d <= MAX_COLOUR_DISTANCE:
        return None
    source = _narrowest(turn, Cell(goal.gate, d - 2))
    block = made(colour_code, (), d, "a colour code", d=d)
    if source is None or source.n + 2 * goal.k * block.n > turn.pool.max_columns:
        return None
    words = f"double with {block.label}"
    return _lowered(made(double, [source, *[block] * goal.k], d, words), turn)


def copied(turn: Turn) -> Candidate | None:
    """One narrow T code for each T of the gate. Only one of them has checks alive at a time."""
    goal, single = turn.goal, _narrowest(turn, Cell.t(1, turn.goal.d))
    copies = goal.k if goal.gate.is_separate_t else t_source(goal.cell).k
    if single is None or copies == 1 or copies * single.n > turn.pool.max_columns:
        return None
    whole = side_by_side(*[single] * copies)
    return whole if goal.gate.is_separate_t else restricted(whole, goal.gate)


def nested(turn: Turn) -> Candidate | None:
    """A code of a low distance, with each of its T states distilled by a narrow T code."""
    goal = turn.goal
    outer_d = turn.rng.randint(2, max(goal.d // 2, 2))
    outer = _narrowest(turn, Cell(goal.gate, outer_d)) if goal.d > 3 else None
    inner = outer and _narrowest(turn, Cell.t(1, -(-goal.d // outer_d)))
    if not outer or not inner or outer.n * inner.n > turn.pool.max_columns:
        return None
    words, d = f"concatenate with {inner.label}", outer.d * inner.d
    return _lowered(made(concatenate, [outer, inner], d, words, gate=goal.gate), turn)


NARROW_WAYS: Mapping[str, Way] = {
    make.__name__: Way(make, 2.0, lambda goal: goal.minimize == "qubits")
    for make in (copied, layered, nested)
}


def _narrowest(turn: Turn, cell: Cell) -> Candidate | None:
    return next(iter(turn.pool.shelf(cell)), None)


def _lowered(code: Candidate, turn: Turn) -> Candidate:
    while code.d > turn.goal.d:
        code = code.shortened()
    return code
