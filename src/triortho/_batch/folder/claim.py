"""A job that this batch has claimed, and the record of its work so far."""

import math
import os
import time
from datetime import UTC, datetime

from triortho._batch.folder.finds import Finds, Postponed
from triortho._batch.folder.folder import BatchFolder, Checkpoint, Outcome
from triortho._batch.job import Job, Json, cell_of
from triortho._core.errors import VerificationError

# A search improves many times in its first moments. Only what lasts this long is stored.
_SETTLE_SECONDS = 0.5


class Claim:
    """Every method that writes may be repeated after an OSError.

    Attributes:
        store_at: When its waiting finds are due for the catalog.
        crashes: How many attempts in a row have crashed.
        fault: Why one of its results failed the independent check, if one did.
    """

    def __init__(self, job: Job, lock: int, folder: BatchFolder, finds: Finds) -> None:
        self.job = job
        self.work = folder.checkpoint(job.id) or Checkpoint()
        self.store_at = math.inf
        self.crashes = 0
        self.fault: str | None = None
        self._lock = lock
        self._folder = folder
        self._finds = finds
        self._seconds_before = self.work.seconds

    def begin_attempt(self) -> None:
        self.work.attempts += 1
        self._seconds_before = self.work.seconds

    def note_time(self, seconds_in_attempt: float) -> None:
        total = round(self._seconds_before + seconds_in_attempt, 3)
        self.work.seconds = max(self.work.seconds, total)

    def note_find(self, find: Json) -> None:
        self._keep_better(self.work.waiting, find)
        self.store_at = min(self.store_at, time.monotonic() + _SETTLE_SECONDS)

    def store_one(self) -> bool:
        """Move the oldest waiting find to the catalog, which may take seconds for a large code.

        Returns False if the batch is stopping, and leaves the find for the next run.
        """
        try:
            self._keep_better(self.work.finds, self._finds.add(self.job, self.work.waiting[0]))
        except Postponed:
            return False
        except VerificationError as error:
            self.fault = str(error)
        del self.work.waiting[0]
        if not self.work.waiting:
            self.store_at = math.inf
        return True

    def store_all(self) -> None:
        if len(self.work.waiting) > 1:
            self.save()
        while self.work.waiting and self.store_one():
            pass

    def save(self) -> None:
        self._folder.save_checkpoint(self.job, self.work)

    def finish(self, result: Json) -> bool:
        """Record the job as done, unless its result fails a check or its finds must wait."""
        self.store_all()
        if self.work.waiting:
            return False
        if self.fault is None:
            try:
                self._finds.add_bound(self.job, result)
            except VerificationError as error:
                self.fault = str(error)
            else:
                self._folder.save_outcome(Outcome(self.job, self.work, _now(), result=result))
        return self.fault is None

    def take_over(self, ended: Outcome | None, interrupted: str | None) -> bool:
        """Go on from a solve that differed only in its time. Returns whether that ends the job.

        Args:
            ended: Such a solve that is done.
            interrupted: The id of one that is not.
        """
        if self.work.attempts:
            return False
        is_final = ended is not None and ended.is_final
        if interrupted and not is_final and self._copy_work_of(interrupted):
            return False
        if ended is not None:
            self.work.finds = list(ended.work.finds)
            self._folder.inherit_state(ended.job.id, self.job.id, is_final=is_final)
            if is_final:
                self._folder.save_outcome(Outcome(self.job, self.work, _now(), result=ended.result))
        return is_final

    def _copy_work_of(self, job_id: str) -> bool:
        """Unless that job is running, and so changes its files."""
        lock = self._folder.lock(job_id)
        if lock is None:
            return False
        try:
            if work := self._folder.checkpoint(job_id):
                self.work.finds = work.finds
                self._folder.inherit_state(job_id, self.job.id, is_final=False)
            return work is not None
        finally:
            os.close(lock)

    def fail(self, cause: str) -> None:
        self._folder.save_outcome(Outcome(self.job, self.work, _now(), cause=cause))

    def release(self) -> None:
        os.close(self._lock)

    def _keep_better(self, finds: list[Json], find: Json) -> None:
        """Keep one find for each cell. In all but the length, the later is the better."""
        for index, held in enumerate(finds):
            if cell_of(held) == cell_of(find):
                if find["n"] <= held["n"] or "minimize" in self.job.options:
                    finds[index] = find
                return
        finds.append(find)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
