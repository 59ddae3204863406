"""Starts from doubling the pool's codes, with blocks that are searched for on the way."""

from collections.abc import Container
from functools import partial

from triortho.search.algebraic.lifts import BlockStore, Lift, lifts
from triortho.search.algebraic.named_blocks import shortest_block
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.doubling import double
from triortho.search.constructions.operations import drop_outputs
from triortho.search.goal import Cell
from triortho.search.pool import Pool
from triortho.search.turn import Turn

_LEAST_SECONDS = 0.1
# Up to this distance, the archive search soon repairs a start and takes many columns off it.
_MAX_REPAIRED_DISTANCE = 7
# Above it, a doubled code is not built if it would be this much longer than the cell's best.
_MAX_EXCESS = 1.1


def doubled(turn: Turn) -> Candidate | None:
    """A code of a lower distance, with blocks beside it that its outputs may share."""
    pool, k, d = turn.pool, turn.goal.k, turn.goal.d
    if d < 4:
        return None
    fresh = BlockStore(from_scratch=turn.from_scratch)
    store: BlockStore = turn.shared.setdefault("blocks", fresh)
    budget = turn.budget.part(max(turn.seconds / 4, _LEAST_SECONDS))
    if d <= _MAX_REPAIRED_DISTANCE and d % 2 and k > 1 and turn.rng.random() < 0.5:
        return _with_faults(turn, store, budget)
    ways = list(lifts(k, d))
    lengths = [pool.least_n(Cell.t(k, lift.source_d)) + store.cost(lift) for lift in ways]
    if d > _MAX_REPAIRED_DISTANCE and min(lengths) > _MAX_EXCESS * pool.least_n(turn.goal.cell):
        return None
    if min(lengths) <= pool.max_columns and (lift := turn.draw(ways, lengths)):
        shelf = pool.shelf(Cell.t(k, lift.source_d))
        if source := turn.draw_code(shelf if d <= _MAX_REPAIRED_DISTANCE else shelf[:1]):
            return store.lifted(source, lift, turn.rng, budget)
    return None


def promise_lifts(pool: Pool, source: Cell, wanted: Container[Cell]) -> None:
    """A cell has a new best: promise the wanted cells the doublings of it that need no search.

    At high distance a turn takes seconds, so they would wait long for their own.
    """
    if not source.gate.is_separate_t or pool.least_n(source) > pool.max_columns:
        return
    for d in range(max(source.d, _MAX_REPAIRED_DISTANCE) + 1, source.d + 4):
        cell = Cell(source.gate, d)
        for lift in lifts(source.k, d) if cell in wanted else ():
            if lift.source_d == source.d and lift.copies:
                n = lift.length(int(pool.least_n(source)))
                if n < pool.least_n(cell):
                    pool.promise(cell, n, partial(_lifted_at_once, pool, lift))
                    promise_lifts(pool, cell, wanted)


def _lifted_at_once(pool: Pool, lift: Lift) -> Candidate:
    source = min(pool.shelf(Cell.t(lift.k, lift.source_d)), key=lambda code: code.n)
    return lift.applied(source, shortest_block(lift.d))


def _with_faults(turn: Turn, store: BlockStore, budget: Budget) -> Candidate | None:
    """Fewer blocks than outputs, which leave some faults to repair."""
    k, d, rng = turn.goal.k, turn.goal.d, turn.rng
    source = turn.draw_code(turn.pool.shelf(Cell.t(k, d - 2)))
    if source is None:
        return None
    groups = rng.choice((1, rng.randint(1, k - 1)))
    sizes = [(k + i) // groups for i in range(groups)]
    # Where there are faults to repair anyway, a weaker block is the shorter start.
    e, share = d - rng.randrange(2), budget.seconds / len(set(sizes))
    by_size = {size: store.block(size, e, rng, budget.part(share)) for size in sorted(set(sizes))}
    blocks = [block for size in sizes if (block := by_size[size])]
    if len(blocks) < groups or source.n + 2 * sum(b.n for b in blocks) > turn.pool.max_columns:
        return None
    if groups > 1:
        source = made(drop_outputs, [source], source.d, "", keep=rng.sample(range(k), k))
    names = ", ".join(sorted({block.label for block in blocks}))
    return made(double, [source, *blocks], source.d, f"double with {names}")
