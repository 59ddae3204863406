"""Keeps the workers busy until the bounds meet or the time is up."""

import math
import time

from triortho._core.child import Child, ChildFailed, wait_for_any
from triortho._core.code import Code
from triortho._core.errors import VerificationError
from triortho._core.limits import Progress
from triortho._core.memory import resident_bytes
from triortho.encodings.cases.base import Part
from triortho.encodings.run.bounds import Bounds
from triortho.encodings.run.refutation import Refutation
from triortho.encodings.run.upper_bound import UpperBoundSearch
from triortho.encodings.run.worker import PartDone, Settings

_TICK = 0.05
# The children's part of the memory limit. The rest is for this process, and for their growth
# between two looks.
_CHILDREN_SHARE = 0.75
_IDLE_WORKER_BYTES = 48 << 20


class Scheduler:
    def __init__(
        self,
        bounds: Bounds,
        settings: Settings,
        scout: UpperBoundSearch | None,
        workers: int,
        max_memory: int,
    ) -> None:
        self._bounds = bounds
        self._settings = settings
        self._scout = scout
        self._max_memory = max_memory
        self._budget = int(_CHILDREN_SHARE * max_memory)
        self._most_workers = max(min(workers, self._budget // _IDLE_WORKER_BYTES), 1)
        self._next_look = 0.0
        self._workers: dict[Child, Part | None] = {}
        self._paused: Child | None = None

    def run(self, seconds: float, progress: Progress | None) -> None:
        """No child outlives the call. Raises ChildFailed or MemoryError if a worker fails."""
        started = time.monotonic()
        try:
            while True:
                self._keep_to_memory()
                self._hand_out()
                elapsed = time.monotonic() - started
                if elapsed >= seconds or self._bounds.settled or not any(self._workers.values()):
                    break
                for child in wait_for_any(self._share_cores(), min(_TICK, seconds - elapsed)):
                    self._hear(child)
                if progress:
                    progress(self._status(), elapsed / seconds if seconds < math.inf else None)
        finally:
            for child in self._workers:
                child.close()
            if self._scout:
                self._scout.close()

    def _keep_to_memory(self) -> None:
        """End children until the rest fit together. The last worker has the whole limit."""
        scout = self._scout.child if self._scout else None
        children = [*self._workers, *([scout] if scout and not scout.done else [])]
        if len(children) < 2 or time.monotonic() < self._next_look:
            return
        self._next_look = time.monotonic() + _TICK
        sizes = {child: resident_bytes(child.pid) for child in children}
        while len(sizes) > 1 and sum(sizes.values()) > self._budget:
            child = max(sizes, key=sizes.__getitem__)
            if scout in sizes and (child is scout or len(self._workers) == 1):
                child = scout
            else:
                child = max(self._workers, key=self._least_n)
                self._retire(child)
            child.close()
            del sizes[child]

    def _retire(self, worker: Child) -> None:
        if part := self._workers.pop(worker):
            self._bounds.hand_back(part)
        if worker is self._paused:
            self._paused = None
        self._most_workers = len(self._workers)

    def _hand_out(self) -> None:
        while True:
            idle = [w for w, part in self._workers.items() if not part and w is not self._paused]
            if not idle and len(self._workers) == self._most_workers:
                return
            task = self._bounds.next_task()
            if task is None:
                return
            worker = idle[0] if idle else self._new_worker()
            self._workers[worker] = task.part
            worker.post(task)

    def _new_worker(self) -> Child:
        return Child(
            "triortho.encodings.run.worker:serve", self._settings, max_memory=self._max_memory
        )

    def _share_cores(self) -> list[Child]:
        """Pause a worker while the scout has its turn, and list the children that are running."""
        scouting = self._scout.child if self._scout and self._scout.take_turn() else None
        if scouting and not self._paused and len(self._workers) == self._most_workers:
            self._paused = max(self._workers, key=self._least_n)
            self._paused.pause()
        elif self._paused and not scouting:
            self._paused.resume()
            self._paused = None
        running = [worker for worker in self._workers if worker is not self._paused]
        return [*running, scouting] if scouting else running

    def _least_n(self, worker: Child) -> float:
        part = self._workers[worker]
        return part.least_n if part else math.inf

    def _hear(self, child: Child) -> None:
        if self._scout and child is self._scout.child:
            self._hear_scout(child, self._scout.method)
            return
        part = self._workers[child]
        for message in child.poll():
            assert part is not None
            if isinstance(message, Code):
                self._bounds.offer(message, part.method(self._settings.backend.title))
            elif isinstance(message, Refutation):
                self._bounds.state.add_refutation(message)
            elif isinstance(message, PartDone):
                self._workers[child] = None
                if message.cases is not None:
                    self._bounds.close_part(part, message.cases)
        if child.done:
            child.result()
            raise ChildFailed("it ended without an answer")

    def _hear_scout(self, child: Child, method: str) -> None:
        for code in child.poll():
            if code.n < self._bounds.cutoff:
                self._bounds.offer(code, method)
        if child.done:
            try:
                child.result()
            except VerificationError:
                raise
            except (ChildFailed, MemoryError, ValueError):
                pass  # No bound rests on the scout.

    def _status(self) -> str:
        bounds = self._bounds
        best = f"n = {bounds.best.code.n}" if bounds.best else "no code yet"
        busy = [part for part in self._workers.values() if part]
        if not busy:
            return best
        return f"{best}; at {min(busy, key=lambda part: part.least_n).name}"
