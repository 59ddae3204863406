"""Which cell and which start gets the next run, on many threads."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from random import Random
from typing import Any

from triortho._native import archive as core
from triortho.search.archive.run import Run
from triortho.search.archive.settings import draw_settings
from triortho.search.bandit import WorkBandit
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate
from triortho.search.goal import Cell, Goal
from triortho.search.least import lower_bound
from triortho.search.narrow import NARROW_WAYS
from triortho.search.pool import Pool
from triortho.search.shares import search_shares
from triortho.search.starts import WAYS, Way, open_pool
from triortho.search.turn import Turn

_WORK_PER_SECOND = 1e9
_OPENING_CHARGE = 10**8
_MAX_FIRST_PATIENCE = 2e9
# A cell that has resisted turns of this length is also searched afresh, for several times as long.
_RESTART_SECONDS, _RESTART_TURNS, _RESTART_SHARE = 2.0, 4, 2.0
_MAX_RESTART_N = 260
_DOUBLING_FIRST = 6  # the distance from which doubling mostly gives the best start
# The archive search seldom gains on a long punctured code, so it has this part of its patience.
_WIDE_PATIENCE = 0.1


class SearchWorkers:
    """The shared state of the workers. `work` is what each of their threads runs.

    Work is counted, in units of about a nanosecond, and never read off the clock: with one worker,
    every choice follows from the seed.
    """

    def __init__(
        self,
        shares: Mapping[Goal, float],
        *,
        from_scratch: bool,
        bytes_per_worker: int,
        on_news: Callable[[Candidate], object],
        watched: Iterable[Cell] = (),
        max_columns: float = math.inf,
        stop: core.StopFlag | None = None,
    ) -> None:
        self.stop = stop or core.StopFlag()
        self.steps = 0
        self.pool = Pool(shares, self._note_news, watched=watched, max_columns=max_columns)
        self._lock = threading.Lock()
        self._on_news = on_news
        self._bytes = bytes_per_worker
        self._from_scratch = from_scratch
        self._is_restart = stop is not None
        self._shared: dict[Any, Any] = {}
        self._goals = {goal.cell: goal for goal in shares}
        self._cells = WorkBandit({goal.cell: share for goal, share in shares.items()})
        if not from_scratch:
            # There is no ladder to climb first, so the largest share has the first turns.
            for cell in self._goals:
                self._cells.charge(cell, _OPENING_CHARGE)
        self._makers = {**NARROW_WAYS, **WAYS, "restarted": Way(self._restarted, _RESTART_SHARE)}
        self._ways = {
            cell: WorkBandit(self._way_shares(goal)) for cell, goal in self._goals.items()
        }
        open_pool(self.pool, list(self._goals), from_scratch=from_scratch)

    def start_from(self, cell: Cell, candidate: Candidate) -> None:
        """Give most of a cell's work to runs from this matrix."""
        self._shared.setdefault(("starts", cell), []).append(candidate)

    def work(
        self, seed: int, pause: Callable[[], object] = lambda: None, max_work: float = math.inf
    ) -> int:
        """Do one run after another, until `stop` is set or every cell is at its proved bound.

        `pause` is called many times a second, and may block to leave the core to another thread.
        Returns the work done.
        """

        def should_stop() -> bool:
            pause()
            return self.stop.is_set()

        rng, own, done = Random(seed), dict[Any, Any](), 0
        while done < max_work and not should_stop():
            with self._lock:
                cells = self._cells.in_turn()
            cell = next(filter(self._is_open, cells), None)
            if cell is None:
                break
            patience = self._patience(cell, rng)
            with self._lock:
                # Charged in advance, so that the other workers turn to other cells.
                self._cells.charge(cell, patience)
            turn = Turn(
                self.pool,
                self._goals[cell],
                rng,
                Budget(should_stop=should_stop),
                patience / _WORK_PER_SECOND,
                self._from_scratch,
                self._bytes,
                own,
                self._shared,
            )
            work, gained = self._take_turn(turn, patience)
            with self._lock:
                self._cells.charge(cell, -patience)
                self._cells.record(cell, work, gained=gained)
            done += work
        return done

    def _way_shares(self, goal: Goal) -> dict[str, float]:
        """The ways that serve a goal, in the order in which it first tries them."""
        weighted = ((name, way.share * way.weight(goal)) for name, way in self._makers.items())
        shares = {name: share for name, share in weighted if share}
        if goal.d >= _DOUBLING_FIRST and not self._from_scratch:
            return {name: shares[name] for name in ("given", "seeded", "doubled", *shares)}
        return shares

    def _restarted(self, turn: Turn) -> Candidate | None:
        """The best code of a short search from scratch, which the pool's codes do not bias."""
        cell = turn.goal.cell
        is_due = turn.seconds >= _RESTART_SECONDS and turn.goal.is_plain and not self._is_restart
        if not is_due or self.pool.least_n(cell) > _MAX_RESTART_N:
            return None
        fresh = SearchWorkers(
            search_shares(turn.goal),
            from_scratch=True,
            bytes_per_worker=self._bytes,
            on_news=self.pool.offer,
            max_columns=self.pool.max_columns,
            stop=self.stop,
        )
        max_work = _RESTART_TURNS * turn.seconds * _WORK_PER_SECOND
        work = fresh.work(turn.rng.getrandbits(64), lambda: turn.budget.spend(0), max_work)
        turn.budget.spend(work / _WORK_PER_SECOND)
        with self._lock:
            self.steps += fresh.steps
        return next(iter(fresh.pool.shelf(cell)), None)

    def _is_open(self, cell: Cell) -> bool:
        return not self._goals[cell].is_plain or self.pool.least_n(cell) > lower_bound(cell)

    def _patience(self, cell: Cell, rng: Random) -> int:
        """How much fruitless work ends a run: a few thousand steps, more as the cell resists."""
        n = min(self.pool.least_n(cell), 15 * cell.k + 20 * cell.d)
        least = min(4000 * n * n * (n / 40 if cell.d > 5 else 1), _MAX_FIRST_PATIENCE)
        most = max(least, self._cells.idle_work[cell] / 6)
        return int(least * (most / least) ** rng.random())

    def _take_turn(self, turn: Turn, patience: int) -> tuple[int, bool]:
        """One run, from the first way in turn that gives a start. Returns its work and success."""
        cell = turn.goal.cell
        ways = self._ways[cell]
        for name in ways.in_turn():
            held = self.pool.least_n(cell)
            start = self._makers[name].make(turn)
            work = int(turn.budget.used * _WORK_PER_SECOND)
            if start is None and not work:
                continue
            gained = False
            if start is not None:
                part = _WIDE_PATIENCE if turn.goal.is_wide and not turn.from_scratch else 1
                searching, gained = self._search(start, turn, int(part * patience))
                work += searching
            work = max(work, patience // 4)
            gained = gained or self.pool.least_n(cell) < held
            with self._lock:
                ways.record(name, work, gained=gained)
            return work, gained
        return patience, False

    def _search(self, start: Candidate, turn: Turn, patience: int) -> tuple[int, bool]:
        """One run. Returns its work, and whether it improved the pool."""
        goal = turn.goal
        gained = start.d >= goal.d and self.pool.offer(start)
        shelf = self.pool.shelf(goal.cell)
        settings = draw_settings(start, shelf, goal, turn.rng, self._bytes)
        if settings is None or self.stop.is_set():
            return 0, gained
        run = Run(start, settings, self.stop)

        def count(steps: int) -> None:
            with self._lock:
                self.steps += steps
            turn.budget.spend(0)

        to_beat = min((c.n for c in shelf if goal.minimize == "n"), default=math.inf)
        for find in run.finds(patience, to_beat, count):
            gained |= self.pool.offer(find)
        return run.work, gained

    def _note_news(self, candidate: Candidate) -> None:
        gate, k, d = candidate.gate, candidate.k, candidate.d
        with self._lock:
            for cell in (Cell.t(k - 1, d), Cell.t(k + 1, d), Cell(gate, d + 1), Cell(gate, d + 2)):
                self._cells.refresh(cell)
        if d > 4 and not self._from_scratch:
            from triortho.search.algebraic.doubled import promise_lifts

            promise_lifts(self.pool, candidate.cell, self._goals)
        self._on_news(candidate)
