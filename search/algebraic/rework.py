"""New codes from the pool's own: sums and single codes, contracted and punctured anew."""

from collections.abc import Iterator, Sequence

from triortho.search.algebraic.packing import within_reach
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.operations import unpuncture
from triortho.search.goal import Cell
from triortho.search.turn import Turn

_FOCUS_CHOICES = (0, 6, 12, 30)
_SUM_SHARE = 0.6
_STEPS_BETWEEN_CONTRACTIONS = 12
_KEPT_EXCESS = 1.04  # a code so much longer than its cell's best may still lead on


def cost_of_outputs(count: int, d: int) -> int:
    """About the columns that further outputs take once a direct sum is contracted."""
    return max(count, 0) * (5 * d - 8)


def saving_of_sum(d: int) -> int:
    """About the columns that contraction takes from the sum of two long codes."""
    return 14 * d - 26


def improved(
    parent: Candidate, search: PunctureSearch, turn: Turn, seconds: float
) -> Iterator[Candidate]:
    """Contracts, punctures and exchanges by turns, until `seconds` of work bring nothing.

    Each exchange gives another code, with fresh chances for the other two moves.
    """
    focus = turn.rng.choice(_FOCUS_CHOICES)
    # The last search of all fails, and is cut short; but a success may take much longer.
    patience = max(seconds, 4 * search.seconds_per_success)
    while search.contract(turn.budget.part(patience), focus=focus) and not turn.budget.spend(0):
        pass
    idle = turn.budget.part(seconds)
    while not idle.spent():
        if search.wander(idle, _STEPS_BETWEEN_CONTRACTIONS) or search.contract(idle):
            idle = turn.budget.part(patience)
    least = turn.pool.least_n(Cell.t(search.k, search.d))
    if search.k and search.n <= _KEPT_EXCESS * least + 4:
        yield search.candidate(parent, turn.budget)


def reworked(code: Candidate, turn: Turn, seconds: float) -> Iterator[Candidate]:
    """Every code of T states is a punctured parent, which `improved` can work on."""
    if not within_reach(code.n + code.k, code.d, turn.max_bytes):
        return
    k = turn.rng.choice((turn.goal.k, turn.goal.k, code.k))
    if code.k > k and turn.rng.random() < 0.5:
        code = code.keeping(turn.rng.sample(range(code.k), k))
    parent = made(unpuncture, [code], 0, "")
    start = turn.rng.sample(range(code.n, parent.n), min(k, code.k))
    search = PunctureSearch(parent.code, code.d, turn.rng, start=start)
    yield from improved(parent, search, turn, seconds)


def rework(turn: Turn, seconds: float) -> Iterator[Candidate]:
    """One random move from the codes held. It ends after `seconds` without a gain."""
    turn.pool.shelf(Cell.t(1, turn.goal.d))
    held = [code for code in turn.pool.held(turn.goal.d) if code.gate.is_separate_t]
    start = _summed(held, turn) if turn.rng.random() < _SUM_SHARE else _near(held, turn)
    if start:
        turn.budget.spend(5e-8 * start.n * start.code.num_rows)
        yield from reworked(start, turn, seconds)


def _summed(held: Sequence[Candidate], turn: Turn) -> Candidate | None:
    """Two codes side by side, with k outputs or on the way there."""
    k, d = turn.goal.k, turn.goal.d

    def outlook(code: Candidate) -> float:
        rest = turn.pool.least_n(Cell.t(k - code.k, d))
        return code.n + min(cost_of_outputs(k - code.k, d), _merged(rest, d))

    fewer = [code for code in held if code.k < k]
    main = _draw(fewer, [outlook(code) for code in fewer], turn)
    if main is None:
        return None
    lengths = [_merged(c.n, d) + cost_of_outputs(k - main.k - c.k, d) for c in held]
    minor = _draw(held, lengths, turn)
    single = [code for code in held if code.k == 1]
    if single and turn.rng.random() < 1 / (1.5 + k - main.k):
        minor = turn.rng.choice(single)
    return (minor or main).plus(main)


def _near(held: Sequence[Candidate], turn: Turn) -> Candidate | None:
    """A code that may become the cell's best by one more puncture, or by some contractions."""
    k = turn.goal.k
    near = [code for code in held if code.k >= k - 1]
    return _draw(near, [code.n - 2 * abs(code.k - k) for code in near], turn)


def _merged(n: float, d: int) -> float:
    """About the columns that a code adds to a longer one: contraction takes a good part."""
    return max(0.6 * n, n - saving_of_sum(d))


def _draw(codes: Sequence[Candidate], lengths: Sequence[float], turn: Turn) -> Candidate | None:
    """As `Turn.draw`, but as wide in proportion among long codes as among short ones."""
    scale = max(1.0, turn.goal.k * turn.goal.d / 200)
    return turn.draw(codes, [n / scale for n in lengths])
