"""The search as users call it: for one cell, or for a whole table."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from triortho._core.errors import InputError, Interrupted
from triortho._core.gate import Gate
from triortho._core.limits import DEFAULT_MAX_MEMORY, Progress, check_count
from triortho._core.standard_basis import as_gate
from triortho.search.driver import Limits, SearchDriver
from triortho.search.goal import Goal, Objective, Preference
from triortho.search.least import lower_bound
from triortho.search.result import CampaignResult, Find, SearchResult
from triortho.search.shares import Table, hunt_shares
from triortho.search.stored import as_candidates, borrowed, fitted, shipped_codes

DEFAULT_SECONDS = 10.0
DEFAULT_CAMPAIGN_SECONDS = 600.0

# The part of its time in which a campaign may build the codes that need no search.
_SHARE_FOR_FAMILIES = 0.5
_MOST_GAIN = 0.8  # what a search may hope to leave of a long sum of shipped codes


def search_code(
    k: int | None = None,
    d: int | None = None,
    *,
    gate: Gate | str | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    max_n: int | None = None,
    max_rows: int | None = None,
    minimize: Objective = "n",
    seed: int | None = None,
    workers: int | None = None,
    from_scratch: bool = False,
    no_stored: bool = False,
    start: Iterable[Any] = (),
    known: Any = (),
    prefer: Preference | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    on_find: Callable[[Find], None] | None = None,
    progress: Progress | None = None,
) -> SearchResult:
    """Hunt for the shortest code with k T outputs, or with a gate, and distance d or more.

    Args:
        gate: In place of k: a `Gate`, or its text, such as "CCZ" or "2CS".
        time_limit: Seconds, or None for no limit. The search also ends at a proved least n.
        max_n: End as soon as a code is this short. Where something else is minimized, count only
            codes that are this short.
        max_rows: Count only codes with at most so many rows, outputs included.
        minimize: "n", "rows", "A_d", or the live "qubits".
        seed: With one worker, one seed always takes the same path. None draws a seed.
        workers: Threads; None uses every core.
        from_scratch: Start from the 15-qubit code, with no shipped code and no algebraic parent.
        no_stored: Use every construction and parent, but no shipped code.
        start: A list of triorthogonal matrices, of any distance, that most runs start from. They
            take the place of the shipped codes.
        known: Earlier codes, of any gate and d, to build on: matrices, or a `Catalog`.
        prefer: Among codes of equal length, seek fewer "rows" or a lower "A_d".
        max_memory: Bytes.
        on_find: Called in this thread with each verified improvement.
        progress: Called with a line of status and the fraction of the time that is gone.

    Raises:
        InputError: An argument cannot be used.
        Interrupted: Ctrl-C. Its `result` holds the best code so far.

    Example:
        >>> import triortho
        >>> triortho.search_code(1, 5, from_scratch=True).best.code.n
        49
    """
    limits = Limits.checked(time_limit, seed, workers, max_memory)
    goal = checked_goal(k, d, gate, limits, max_n, max_rows, minimize, prefer)
    uses_shipped = not (from_scratch or no_stored)
    least = lower_bound(goal.cell, goal.max_rows)
    # Anything but the length leaves something to gain at the least n.
    stop_at = max(max_n or 0, 0 if prefer else least) if minimize == "n" else 0
    driver = SearchDriver(
        hunt_shares(goal, from_scratch=from_scratch),
        limits,
        from_scratch=from_scratch,
        target=goal.cell,
        is_wanted=lambda c: c.cell == goal.cell and not goal.excess(c.n, c.code.num_rows),
        enough=lambda c: c.n <= stop_at or (minimize == "A_d" and not c.A_d),
    )

    def report(find: Find) -> None:
        # What follows from the caller's own codes is no news to the caller.
        if on_find and not (find.looked_up and find.parents):
            on_find(find)

    def show_progress() -> None:
        if progress:
            best = driver.finds.get(goal.cell)
            held = f"best n={best.code.n}" if best else "nothing yet"
            name = f"k={goal.k}" if goal.gate.is_separate_t else goal.gate.label
            counts = f"{driver.workers.steps:,} steps, {driver.seconds:.0f} s"
            progress(f"{name} d={d}: {held}, {counts}", driver.fraction)

    def result() -> SearchResult:
        best = driver.finds.get(goal.cell)
        return SearchResult(
            best,
            best is not None and (max_n is None or best.code.n <= max_n),
            best is not None and best.looked_up,
            limits.seed,
            driver.workers.steps,
            driver.seconds,
            driver.unproved.get(goal.cell),
            least == math.inf or least > (max_n or math.inf),
        )

    try:
        starts = as_candidates(start, limits.seconds)
        shipped = shipped_codes(goal) if uses_shipped and not starts else []
        given = [*shipped, *as_candidates(known, limits.seconds), *starts]
        driver.open_with([*given, *borrowed(given, goal)])
        if uses_shipped and not starts:
            _check_fits(goal, _MOST_GAIN * driver.workers.pool.least_n(goal.cell), limits)
        for candidate in starts:
            driver.workers.start_from(goal.cell, fitted(candidate, goal.gate))
        if least <= (goal.max_n or limits.max_columns):
            driver.run(report, show_progress)
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()


def checked_goal(
    k: int | None,
    d: int | None,
    gate: Gate | str | None,
    limits: Limits,
    max_n: int | None = None,
    max_rows: int | None = None,
    minimize: Objective = "n",
    prefer: Preference | None = None,
) -> Goal:
    """The goal of `search_code` with these arguments, or the `InputError` that it would raise."""
    if (k is None) == (gate is None):
        raise InputError("give either k, the number of T outputs, or a gate")
    wanted = as_gate(gate if gate is not None else check_count("k", k, 1))
    goal = Goal.checked(wanted, d, max_rows, prefer, minimize, max_n)
    _check_fits(goal, goal.k * goal.d, limits)
    return goal


def _check_fits(goal: Goal, hoped_n: float, limits: Limits) -> None:
    if limits.max_columns < hoped_n < math.inf:
        raise InputError(
            f"{goal.k} outputs at distance {goal.d} are out of reach: with this memory limit the"
            f" search builds at most {limits.max_columns} columns"
        )


def run_campaign(
    *,
    gate: Gate | str | Sequence[Gate | str] = "T",
    min_k: int | None = None,
    max_k: int | None = None,
    min_d: int | None = None,
    max_d: int | None = None,
    frontier: bool = False,
    time_limit: float | None = DEFAULT_CAMPAIGN_SECONDS,
    seed: int | None = None,
    workers: int | None = None,
    from_scratch: bool = False,
    no_stored: bool = False,
    known: Any = (),
    max_memory: int = DEFAULT_MAX_MEMORY,
    on_find: Callable[[Find], None] | None = None,
    progress: Progress | None = None,
) -> CampaignResult:
    """Hunt in every cell of a table. The arguments not named here are those of `search_code`.

    A find is a verified code that is shorter than all that sums, dropped outputs, shortening and
    restriction make of the earlier ones.

    Args:
        gate: The table holds copies of this gate, or of each of several. "any" is T, CS and CCZ.
        max_k: The most outputs; by default 20, or four copies of another gate than T.
        max_d: The greatest distance; by default 7.
        frontier: Without `max_k` and `max_d`, go as far as the published codes do.

    Example:
        >>> import triortho
        >>> result = triortho.run_campaign(max_k=2, min_d=3, max_d=3, from_scratch=True)
        >>> sorted(find.code.n for find in result.finds)
        [15, 28]
    """
    table = Table.checked(gate, min_k, max_k, min_d, max_d, frontier)
    limits = Limits.checked(time_limit, seed, workers, max_memory)
    uses_shipped = not (from_scratch or no_stored)
    shares = table.shares(with_sources=not uses_shipped)
    driver = SearchDriver(
        shares, limits, from_scratch=from_scratch, is_wanted=lambda c: table.takes(c.cell)
    )

    def show_progress() -> None:
        if progress:
            counts = f"{driver.workers.steps:,} steps, {driver.seconds:.0f} s"
            progress(f"{len(driver.finds)} cells improved, {counts}", driver.fraction)

    def result() -> CampaignResult:
        finds = tuple(driver.finds.values())
        return CampaignResult(finds, driver.workers.steps, driver.seconds, limits.seed)

    try:
        shipped = shipped_codes() if uses_shipped else []
        driver.open_with([*shipped, *as_candidates(known, limits.seconds)])
        for cell in filter(table.takes, driver.workers.pool.promised()):
            if (driver.fraction or 0) < _SHARE_FOR_FAMILIES:
                show_progress()
                driver.workers.pool.shelf(cell)
        driver.run(on_find or (lambda find: None), show_progress)
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()
