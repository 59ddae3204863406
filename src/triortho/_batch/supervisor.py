"""Hands a plan's unfinished jobs to a pool, and writes down everything that comes back."""

import itertools
import math
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from triortho._batch.disk import DiskGuard
from triortho._batch.finds import Finds
from triortho._batch.folder import Checkpoint, Folder, Outcome
from triortho._batch.job import Assignment, Event, Job, Json, Pool, code_from_rows
from triortho._batch.kinds import KINDS, keys_of
from triortho._batch.mirror import apply_state
from triortho._errors import VerificationError
from triortho._runtime import Progress
from triortho.search.known import Known

MAX_CRASHES = 3
# A job that ran this long before it crashed is making headway, so its earlier crashes are forgiven.
_HEADWAY_SECONDS = 600.0
# A search improves many times in its first moments. Only what lasts this long is stored.
_SETTLE_SECONDS = 0.5
_RETRY_SECONDS = 1.0
_POLL_SECONDS = 0.1


@dataclass
class _Run:
    """A job that this batch has claimed."""

    job: Job
    claim: int
    work: Checkpoint
    seconds_before: float = 0.0
    crashes: int = 0
    unsaved: dict[tuple[int, int], Json] = field(default_factory=dict)
    save_at: float = math.inf
    fault: str | None = None


class Supervisor:
    """One run of some jobs.

    Attributes:
        failed: The jobs that ended in failure.
        faults: The causes of those whose result failed its independent check.
    """

    def __init__(self, folder: Folder, jobs: Sequence[Job], pool: Pool, disk: DiskGuard) -> None:
        self._folder = folder
        self._pool = pool
        self._disk = disk
        self._finds = Finds(folder)
        self._total = len(jobs)
        self._tickets = itertools.count()
        self._running: dict[int, _Run] = {}
        self._queue: deque[Job] = deque()
        self._elsewhere: list[Job] = []
        self._next_retry = 0.0
        self._stopping = False
        self._old_failures: dict[str, Outcome] = {}
        self.failed: list[str] = []
        self.faults: list[str] = []
        outcomes = {outcome.job.id: outcome for outcome in folder.outcomes()}
        self._finds.restore(outcomes.values())
        for job in jobs:
            outcome = outcomes.get(job.id)
            if outcome is None or not outcome.is_done:
                self._queue.append(job)
            if outcome is not None and not outcome.is_done:
                self._old_failures[job.id] = outcome

    def run(self, should_stop: Callable[[], bool], progress: Progress | None) -> None:
        """Return when every job has ended, or soon after `should_stop` or a failed write."""
        try:
            while self._running or (self._waiting() and not self._stopping):
                if not self._stopping and (should_stop() or self._disk.error):
                    self._stopping = True
                    for ticket in self._running:
                        self._pool.stop(ticket)
                if not self._stopping:
                    self._launch()
                if self._running or self._elsewhere:
                    news = self._pool.events(_POLL_SECONDS)
                    for ticket, event in news:
                        self._handle(ticket, event, may_retry=not should_stop())
                self._save_settled_finds()
                if progress:
                    self._show(progress)
        finally:
            for run in self._running.values():
                self._disk.write(self._save, run)
                os.close(run.claim)

    def _waiting(self) -> int:
        return len(self._queue) + len(self._elsewhere)

    def _launch(self) -> None:
        # Another batch may die and leave its job, so those jobs are watched until they end.
        if not self._queue and time.monotonic() >= self._next_retry:
            self._queue, self._elsewhere = deque(self._elsewhere), []
            self._next_retry = time.monotonic() + _RETRY_SECONDS
        while self._queue and not self._disk.error:
            busy = sum(run.job.cores for run in self._running.values())
            if busy and busy + self._queue[0].cores > self._pool.capacity():
                return
            if run := self._disk.write(self._claim, self._queue[0]):
                self._start(run)
            self._queue.popleft()

    def _claim(self, job: Job) -> _Run | None:
        claim = self._folder.claim(job.id)
        if claim is None:
            self._elsewhere.append(job)
            return None
        outcome = self._folder.outcome(job.id)
        if outcome is None or outcome == self._old_failures.get(job.id):
            self._folder.remove_outcome(job.id)
            return _Run(job, claim, self._folder.checkpoint(job.id) or Checkpoint())
        # Another batch has ended it since this one began.
        if outcome.is_done:
            self._folder.remove_work(job.id)
        else:
            self.failed.append(job.id)
        os.close(claim)
        return None

    def _start(self, run: _Run) -> None:
        job, work = run.job, run.work
        kind = KINDS[job.command]
        options = keys_of(job)
        time_limit = options["time"]
        if time_limit is not None:
            time_limit = max(time_limit - work.seconds, min(time_limit, 1.0))
        builds_on_others = options.get("from_scratch") is False
        assignment = Assignment(
            job,
            job.seed(work.attempts),
            time_limit,
            self._finds.best_codes() if builds_on_others else (),
            tuple(Known(code_from_rows(find["matrix"]), find["d"]) for find in work.finds),
            self._folder.state_dir(job.id) if kind.keeps_state else None,
            self._folder.proof_dir(job.id) if options.get("proof") else None,
        )
        work.attempts += 1
        run.seconds_before = work.seconds
        ticket = next(self._tickets)
        self._running[ticket] = run
        self._pool.start(ticket, assignment)

    def _handle(self, ticket: int, event: Event, may_retry: bool) -> None:
        run = self._running[ticket]
        run.work.seconds = max(run.work.seconds, round(run.seconds_before + event.seconds, 3))
        if event.kind == "find":
            _keep_shorter(run.unsaved, event.data)
            run.save_at = min(run.save_at, time.monotonic() + _SETTLE_SECONDS)
        elif event.kind == "state":
            self._disk.write(apply_state, self._folder.state_dir(run.job.id), event.data)
        elif event.kind == "tick":
            self._disk.write(self._save, run)
        else:
            self._end(ticket, event, may_retry and not self._stopping)

    def _end(self, ticket: int, event: Event, may_retry: bool) -> None:
        run = self._running[ticket]
        self._disk.write(self._store_finds, run)
        if event.data.get("fault"):
            run.fault = event.data["cause"]
        run.crashes = 1 if event.seconds > _HEADWAY_SECONDS else run.crashes + 1
        again = False
        finished = event.kind == "done" and not run.fault and not run.unsaved
        if not (finished and self._disk.write(self._finish, run, event.data)):
            self._disk.write(self._save, run)
            # While the batch itself is being ended, a job's death says nothing about the job.
            blameless = not may_retry or self._disk.error
            if run.fault:
                self.faults.append(run.fault)
                self._fail(run, f"a result failed its independent check: {run.fault}")
            elif blameless:
                self._queue.appendleft(run.job)
            elif event.kind == "failed":
                self._fail(run, event.data["cause"])
            elif run.crashes < MAX_CRASHES:
                again = True
            else:
                cause = event.data.get("cause", "it was stopped")
                self._fail(run, f"crashed {run.crashes} times; the last time, {cause}")
        del self._running[ticket]
        if again:
            self._start(run)
        else:
            self._disk.rescue(run.unsaved.values())
            os.close(run.claim)

    def _finish(self, run: _Run, result: Json) -> bool:
        try:
            self._finds.add_bound(run.job, result)
        except VerificationError as error:
            run.fault = str(error)
            return False
        self._record(run, result, None)
        return True

    def _fail(self, run: _Run, cause: str) -> None:
        self.failed.append(run.job.id)
        self._disk.write(self._record, run, None, cause)

    def _record(self, run: _Run, result: Json | None, cause: str | None) -> None:
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        self._folder.save_outcome(Outcome(run.job, run.work, now, result, cause))

    def _save_settled_finds(self) -> None:
        for ticket, run in self._running.items():
            if time.monotonic() >= run.save_at:
                self._disk.write(self._save, run)
            if run.fault:
                self._pool.stop(ticket)

    def _save(self, run: _Run) -> None:
        self._store_finds(run)
        self._folder.save_checkpoint(run.job.id, run.work)

    def _store_finds(self, run: _Run) -> None:
        """The catalog comes first, so that no checkpoint or result names a code that it lacks."""
        run.save_at = math.inf
        best = {_cell(find): find for find in run.work.finds}
        for cell, find in list(run.unsaved.items()):
            try:
                _keep_shorter(best, self._finds.add(run.job, find))
                run.work.finds = list(best.values())
            except VerificationError as error:
                run.fault = str(error)
            del run.unsaved[cell]

    def _show(self, progress: Progress) -> None:
        ended = self._total - self._waiting() - len(self._running)
        line = f"{ended - len(self.failed)} of {self._total} done, {len(self._running)} running"
        if self._elsewhere:
            line += f", {len(self._elsewhere)} running in another batch"
        if self.failed:
            line += f", {len(self.failed)} failed"
        progress("stopping" if self._stopping else line, ended / self._total)


def _cell(find: Json) -> tuple[int, int]:
    return find["k"], find["d"]


def _keep_shorter(finds: dict[tuple[int, int], Json], find: Json) -> None:
    """At equal n the later find wins: it is the better one in what the job prefers."""
    if find["n"] <= finds.get(_cell(find), find)["n"]:
        finds[_cell(find)] = find
