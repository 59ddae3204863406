"""Hands a plan's unfinished jobs to an executor, and writes down everything that comes back."""

import itertools
import math
import os
import time
from collections import deque
from collections.abc import Callable, Sequence, Set

from triortho._batch.commands import KINDS, keys_of
from triortho._batch.execution.mirror import apply_state
from triortho._batch.folder.claim import Claim
from triortho._batch.folder.disk import DiskGuard
from triortho._batch.folder.finds import Finds
from triortho._batch.folder.folder import BatchFolder, Outcome
from triortho._batch.job import Assignment, Event, Executor, Job
from triortho._core.limits import Progress

MAX_CRASHES = 3
# A job that ran this long before it crashed is making headway, so its earlier crashes are forgiven.
_HEADWAY_SECONDS = 600.0
_RETRY_SECONDS = 1.0
_POLL_SECONDS = 0.1
# After a signal, finds are still proved again and stored for this long.
_LAST_STORING_SECONDS = 1.0


class Supervisor:
    """One run of some jobs.

    Args:
        shares: The ids of the whole plan's solves with a `share`, for which a `join` waits.

    Attributes:
        faults: The cause for each job whose result failed its independent check.
    """

    def __init__(
        self,
        folder: BatchFolder,
        jobs: Sequence[Job],
        executor: Executor,
        disk: DiskGuard,
        shares: Set[str],
    ) -> None:
        self.faults: list[str] = []
        self._folder = folder
        self._executor = executor
        self._disk = disk
        self._shares = shares
        self._should_stop: Callable[[], bool] = lambda: False
        self._store_until = math.inf
        self._finds = Finds(folder, self._is_overdue)
        self._total = len(jobs)
        self._failed = 0
        self._tickets = itertools.count()
        self._running: dict[int, Claim] = {}
        self._elsewhere: list[Job] = []
        self._next_retry = 0.0
        self._stopping = False
        self._earlier: dict[str, Outcome] = {end.job.id: end for end in folder.outcomes()}
        self._finds.restore(self._earlier.values())
        self._furthest: dict[str, Outcome] = {}
        for outcome in self._earlier.values():
            self._note_outcome(outcome)
        self._interrupted = folder.interrupted()
        done = {job_id for job_id, outcome in self._earlier.items() if outcome.is_done}
        self._queue = deque(job for job in jobs if job.id not in done)

    def run(self, should_stop: Callable[[], bool], progress: Progress | None) -> None:
        """Return when every job has ended, or soon after `should_stop` or a failed write."""
        self._should_stop = should_stop
        try:
            while self._running or (self._num_waiting() and not self._stopping):
                self._heed()
                if not self._stopping:
                    self._launch()
                if progress:
                    self._show(progress)
                is_idle = not self._store_due_finds() and (self._running or self._elsewhere)
                for ticket, event in self._executor.events(_POLL_SECONDS if is_idle else 0.0):
                    self._heed()
                    self._handle(ticket, event)
        finally:
            for claim in self._running.values():
                self._disk.write(claim.save)
                claim.release()

    def _num_waiting(self) -> int:
        return len(self._queue) + len(self._elsewhere)

    def _is_overdue(self) -> bool:
        if self._should_stop():
            self._heed()
        return time.monotonic() > self._store_until

    def _heed(self) -> None:
        if self._should_stop():
            self._store_until = min(self._store_until, time.monotonic() + _LAST_STORING_SECONDS)
        if not self._stopping and (self._should_stop() or self._disk.error):
            self._stopping = True
            for ticket, claim in self._running.items():
                self._executor.stop(ticket)
                self._disk.write(claim.save)

    def _launch(self) -> None:
        # Another batch may die and leave its job, so those jobs are watched until they end.
        if not self._queue and time.monotonic() >= self._next_retry:
            self._queue, self._elsewhere = deque(self._elsewhere), []
            self._next_retry = time.monotonic() + _RETRY_SECONDS
        while self._queue and not (self._disk.error or self._stopping):
            busy = sum(claim.job.cores for claim in self._running.values())
            if busy and busy + self._queue[0].cores > self._executor.capacity():
                return
            if claim := self._disk.write(self._claim, self._queue.popleft()):
                self._disk.write(claim.store_all)
                question = claim.job.question
                earlier = self._furthest.get(question), self._interrupted.get(question)
                keeps_state = KINDS[claim.job.command].keeps_state
                if keeps_state and self._disk.write(claim.take_over, *earlier):
                    claim.release()
                elif self._stopping:
                    self._disk.write(claim.save)
                    self._queue.appendleft(claim.job)
                    claim.release()
                else:
                    self._start(claim)

    def _note_outcome(self, outcome: Outcome | None) -> None:
        """Keep the solve that came furthest, of those that differ only in their time."""
        if outcome and outcome.is_done and KINDS[outcome.job.command].keeps_state:
            rivals = self._furthest.get(outcome.job.question, outcome), outcome
            best = max(rivals, key=lambda rival: (rival.is_final, rival.ended_at))
            self._furthest[outcome.job.question] = best

    def _has_open_shares(self) -> bool:
        waiting = (job.id for job in (*self._queue, *self._elsewhere))
        running = (claim.job.id for claim in self._running.values())
        return not self._shares.isdisjoint({*waiting, *running, *self._folder.claimed()})

    def _claim(self, job: Job) -> Claim | None:
        is_early = "join" in job.options and job.id not in self._shares and self._has_open_shares()
        lock = None if is_early else self._folder.lock(job.id)
        if lock is None:
            self._elsewhere.append(job)
            return None
        outcome = self._folder.outcome(job.id)
        if outcome is None or (not outcome.is_done and outcome == self._earlier.get(job.id)):
            self._folder.remove_outcome(job.id)
            return Claim(job, lock, self._folder, self._finds)
        # Another batch has ended it since this one began.
        if outcome.is_done:
            self._folder.remove_work(job.id)
        else:
            self._failed += 1
        os.close(lock)
        return None

    def _start(self, claim: Claim) -> None:
        job, work, keys = claim.job, claim.work, keys_of(claim.job)
        time_left = keys["time"]
        if time_left is not None:
            time_left = max(time_left - work.seconds, min(time_left, 1.0))
        builds_on_stored = keys.get("from_scratch") is False and not keys["no_stored"]
        assignment = Assignment(
            job=job,
            seed=job.seed(work.attempts),
            time_limit=time_left,
            known=self._finds.best_codes() if builds_on_stored else (),
            own=tuple(work.finds),
            state_dir=self._folder.state_dir(job.id) if KINDS[job.command].keeps_state else None,
            proof_dir=self._folder.proof_dir(job.id) if keys.get("proof") else None,
        )
        claim.begin_attempt()
        ticket = next(self._tickets)
        self._running[ticket] = claim
        self._executor.start(ticket, assignment)

    def _store_due_finds(self) -> bool:
        """One find for each job at a time, so that a flood of them holds up nothing else."""
        stored = False
        for ticket, claim in self._running.items():
            if time.monotonic() >= claim.store_at and not self._stopping:
                self._disk.write(claim.store_one)
                if not claim.work.waiting:
                    self._disk.write(claim.save)
                stored = True
            if claim.fault:
                self._executor.stop(ticket)
        return stored

    def _handle(self, ticket: int, event: Event) -> None:
        claim = self._running[ticket]
        claim.note_time(event.seconds)
        if event.kind == "find":
            claim.note_find(event.data)
        elif event.kind == "state":
            self._disk.write(apply_state, self._folder.state_dir(claim.job.id), event.data)
        elif event.kind == "tick":
            self._disk.write(claim.save)
        else:
            is_done = event.kind == "done" and self._disk.write(claim.finish, event.data)
            again = not is_done and self._end_unfinished(claim, event)
            del self._running[ticket]
            if is_done and KINDS[claim.job.command].keeps_state:
                self._note_outcome(self._folder.outcome(claim.job.id))
            if again:
                self._start(claim)
            else:
                claim.release()

    def _end_unfinished(self, claim: Claim, event: Event) -> bool:
        """Keep the attempt's work. Returns whether to start another at once."""
        self._disk.write(claim.store_all)
        self._disk.write(claim.save)
        claim.crashes = 1 if event.seconds > _HEADWAY_SECONDS else claim.crashes + 1
        cause = event.data.get("cause", "it was stopped")
        if fault := claim.fault or (event.data.get("fault") and cause):
            self.faults.append(fault)
            cause = f"a result failed its independent check: {fault}"
        elif self._stopping or self._disk.error:
            # While the batch itself is being ended, a job's death says nothing about the job.
            self._disk.rescue(claim.work.waiting)
            self._queue.appendleft(claim.job)
            return False
        elif event.kind != "failed":
            if claim.crashes < MAX_CRASHES:
                return True
            cause = f"crashed {claim.crashes} times; the last time, {cause}"
        self._failed += 1
        self._disk.write(claim.fail, cause)
        return False

    def _show(self, progress: Progress) -> None:
        ended = self._total - self._num_waiting() - len(self._running)
        line = f"{ended - self._failed} of {self._total} done, {len(self._running)} running"
        if self._elsewhere:
            line += f", {len(self._elsewhere)} held by another batch or waiting for shares"
        if self._failed:
            line += f", {self._failed} failed"
        progress("stopping" if self._stopping else line, ended / self._total)
