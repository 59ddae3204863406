"""The caller's side of a hunt: its threads, its time limit, and the verifier at the exit."""

import math
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from random import Random

from triortho._core.errors import InputError
from triortho._core.limits import check_count, check_seconds, check_workers
from triortho._verifier import Unproved, certify
from triortho.search.candidate import Candidate
from triortho.search.goal import Cell, Goal
from triortho.search.result import Find, as_find
from triortho.search.workers import SearchWorkers

# Python, its libraries, the pool and the parents live in this part of the memory limit.
_BASE_MEMORY = 80 << 20
_LEAST_MEMORY_PER_WORKER = 4 << 20
_PROGRESS_SECONDS = 0.1
# How long the verifier may go on past the time limit or a signal.
_GRACE_SECONDS = 1.0
# A better code mostly follows soon, so proofs take at most this share of the time until the end.
_VERIFYING_SHARE = 0.2
_OPENING_SECONDS = 0.5  # in which many searches end, and only their first code is proved
_MAX_PROOF_SECONDS = 600.0
# A matrix and the copies that building it takes are about n^2 bytes.
_LEAST_MAX_COLUMNS, _MAX_COLUMNS = 3000, 12_000


@dataclass(frozen=True)
class Limits:
    seconds: float
    seed: int
    workers: int
    max_memory: int
    began: float = field(default_factory=time.monotonic)

    @classmethod
    def checked(
        cls, time_limit: float | None, seed: int | None, workers: int | None, max_memory: int
    ) -> "Limits":
        count = check_workers(workers)
        least = _BASE_MEMORY + 2 * count * _LEAST_MEMORY_PER_WORKER
        if check_count("the memory limit", max_memory, 1) < least:
            raise InputError(
                f"the memory limit must be at least {least >> 20}M for {count} workers"
            )
        return cls(check_seconds(time_limit), checked_seed(seed), count, max_memory)

    @property
    def half_memory(self) -> int:
        """For the workers together. The other half is the verifier's."""
        return (self.max_memory - _BASE_MEMORY) // 2

    @property
    def max_columns(self) -> int:
        """No longer matrix is built."""
        return min(max(math.isqrt(self.half_memory // 4), _LEAST_MAX_COLUMNS), _MAX_COLUMNS)


def checked_seed(seed: int | None) -> int:
    return secrets.randbits(31) if seed is None else check_count("seed", seed, 0)


class SearchDriver:
    """Workers post their best codes here; the calling thread verifies them and hands them on.

    Args:
        is_wanted: Whether the caller is to see a code that is news to the pool.
        target: The one cell whose best code is wanted even if it only follows from other cells.
        enough: Whether a wanted code ends the hunt.

    Attributes:
        finds: For each cell, the last code that passed the verifier.
        unproved: For each cell, the length of the last code that the verifier had no time for.
    """

    def __init__(
        self,
        shares: Mapping[Goal, float],
        limits: Limits,
        *,
        from_scratch: bool,
        is_wanted: Callable[[Candidate], bool],
        target: Cell | None = None,
        enough: Callable[[Candidate], bool] = lambda candidate: False,
    ) -> None:
        self.finds: dict[Cell, Find] = {}
        self.unproved: dict[Cell, int] = {}
        self._limits = limits
        self._is_wanted = is_wanted
        self._target = target
        self._enough = enough
        self._posted: dict[Cell, Candidate] = {}
        self._openings: list[Candidate] = []
        self._on_tick: Callable[[], None] = lambda: None
        self._news = threading.Event()
        # Held while this thread computes, so that the first worker leaves its core to it.
        self._core = threading.Lock()
        self._verifying_seconds = self._seconds_per_proof = 0.0
        self.workers = SearchWorkers(
            shares,
            from_scratch=from_scratch,
            bytes_per_worker=limits.half_memory // limits.workers,
            on_news=self._post,
            watched=[target] if target else [],
            max_columns=limits.max_columns,
        )

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._limits.began

    @property
    def fraction(self) -> float | None:
        """How much of the time is gone."""
        return self.seconds / self._limits.seconds if self._limits.seconds < math.inf else None

    def open_with(self, known: Iterable[Candidate]) -> None:
        """Fill the pool with earlier codes."""
        self.workers.pool.hold(code for code in known if code.d >= 2)
        if self._target and (shelf := self.workers.pool.shelf(self._target)):
            self._post(shelf[0])

    def run(self, on_find: Callable[[Find], None], on_tick: Callable[[], None]) -> None:
        """Hunt until a limit. `on_find` gets each verified code.

        However the hunt ends, Ctrl-C included, the workers are gone and the best codes are in
        `finds`.
        """
        self._openings, self._on_tick = list(self._posted.values()), on_tick
        seeds, workers = Random(self._limits.seed), self.workers
        with ThreadPoolExecutor(self._limits.workers, "triortho-search") as threads:
            try:
                tasks = [threads.submit(workers.work, seeds.getrandbits(64), self._leave_core)]
                for _ in range(1, self._limits.workers):
                    tasks.append(threads.submit(workers.work, seeds.getrandbits(64)))
                for task in tasks:
                    task.add_done_callback(lambda _: self._news.set())
                while self._hunting_seconds_left() > 0 and not any(t.done() for t in tasks):
                    self._news.clear()
                    while self._posted and self._is_verifiers_turn():
                        self._verify_next(on_find, self._seconds_left() / 2)
                    on_tick()
                    if not any(task.done() for task in tasks):
                        self._news.wait(min(_PROGRESS_SECONDS, self._hunting_seconds_left()))
            except KeyboardInterrupt:
                self._finish_at_once(threads, on_find)
                raise
            finally:
                workers.stop.set()
            try:
                self._finish(threads, on_find, self._seconds_left())
            except KeyboardInterrupt:
                self._finish_at_once(threads, on_find)
                raise
        for task in tasks:
            task.result()

    def _seconds_left(self) -> float:
        return max(self._limits.seconds - self.seconds, 0.0)

    def _hunting_seconds_left(self) -> float:
        """The workers end in time for the proofs that are still due."""
        due = 1.5 * self._seconds_per_proof * len(self._posted)
        return self._seconds_left() - min(due, self._limits.seconds / 2)

    def _is_verifiers_turn(self) -> bool:
        allowed = _VERIFYING_SHARE * max(self.seconds - _OPENING_SECONDS, 0)
        within_share = self._verifying_seconds <= allowed
        return within_share and not self.workers.stop.is_set() and self._seconds_left() > 0

    def _leave_core(self) -> None:
        with self._core:
            pass

    def _finish_at_once(self, threads: ThreadPoolExecutor, on_find: Callable[[Find], None]) -> None:
        # The caller's progress may be what raised, and would then cut the last proofs short.
        self._on_tick = lambda: None
        self._finish(threads, on_find, 0.0)

    def _finish(
        self, threads: ThreadPoolExecutor, on_find: Callable[[Find], None], seconds: float
    ) -> None:
        end = time.monotonic() + seconds + _GRACE_SECONDS
        self.workers.stop.set()
        threads.shutdown()
        while self._posted and (left := end - time.monotonic()) > 0:
            self._verify_next(on_find, left)
        self.unproved |= {cell: candidate.n for cell, candidate in self._posted.items()}

    def _post(self, candidate: Candidate) -> None:
        if self._is_wanted(candidate):
            self._posted[candidate.cell] = candidate
            if self._enough(candidate):
                self.workers.stop.set()
            self._news.set()

    def _verify_next(self, on_find: Callable[[Find], None], seconds: float) -> None:
        cell = next(iter(list(self._posted)))  # a copy, since the workers go on posting
        candidate = self._posted.pop(cell)
        if self._target is None and candidate.n > self.workers.pool.least_n(cell):
            return
        began = time.monotonic()
        try:
            with self._core:
                self._verify(candidate, on_find, min(max(seconds, 0.01), _MAX_PROOF_SECONDS))
        except KeyboardInterrupt:
            if cell not in self.finds or self.finds[cell].code is not candidate.code:
                self._posted.setdefault(cell, candidate)
            raise
        spent = time.monotonic() - began
        self._verifying_seconds += spent
        self._seconds_per_proof = (self._seconds_per_proof + spent) / 2 if self.finds else spent

    def _verify(
        self, candidate: Candidate, on_find: Callable[[Find], None], seconds: float
    ) -> None:
        cell = candidate.cell
        try:
            report = certify(
                candidate.code,
                gate=candidate.gate,
                d=candidate.d,
                hint=candidate.hint,
                workers=self._limits.workers if self.workers.stop.is_set() else 1,
                time_limit=seconds,
                max_memory=self._limits.half_memory,
                progress=lambda *_: self._on_tick(),
            )
        except Unproved:
            self.unproved[cell] = candidate.n
            return
        self.unproved.pop(cell, None)
        looked_up = any(candidate.code == opening.code for opening in self._openings)
        self.finds[cell] = find = as_find(candidate, report, looked_up=looked_up)
        on_find(find)
