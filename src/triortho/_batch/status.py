"""What a batch folder holds: counts while it runs, and the summary for the morning."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass
from typing import Literal

from triortho._batch.folder.folder import SETTLED, BatchFolder, Checkpoint, Outcome
from triortho._batch.job import Json
from triortho._batch.records import BestFind, judge_finds
from triortho._core.errors import InputError

State = Literal["done", "running", "pending", "failed"]


@dataclass(frozen=True)
class JobStatus:
    """One job of a batch.

    Attributes:
        seconds: The time that it has used, as of its last checkpoint.
        result: The command's own result, once it is done.
        cause: Why it failed, if it did.
    """

    id: str
    label: str
    state: State
    seconds: float = 0.0
    result: Json | None = None
    cause: str | None = None

    @property
    def settled(self) -> bool:
        """Whether it is a solve that proved its n least, or its cell impossible."""
        return self.result is not None and self.result.get("status") in SETTLED

    @property
    def is_left_open(self) -> bool:
        """Whether it is done, but is an unsettled solve or a search that missed its target."""
        if self.result is None or self.settled:
            return False
        missed = self.result.get("found") is False and not self.result.get("impossible")
        return missed or "status" in self.result

    @property
    def has_side_find(self) -> bool:
        """Whether it is a search that found a code for its rows, its A_d or its qubits."""
        result = self.result or {}
        return result.get("by_length") is False and result["found"] and not result["looked_up"]

    @property
    def summary(self) -> str:
        if self.result is None:
            return self.cause or f"{self.seconds:.0f} s so far"
        if "status" in self.result:
            return _describe_solve(self.result)
        if "n" not in self.result:
            return f"{self.result.get('steps', 0):,} steps"
        return _describe_search(self.result)


@dataclass(frozen=True, repr=False)
class BatchStatus:
    """The state of a batch folder. `done`, `pending` and `failed` add up to the plan's jobs.

    Attributes:
        jobs: The jobs of the plan, in order.
        finds: The best code that the jobs found in each cell. Codes that a job was
            given, or looked up, are not among them.
        earlier: The done jobs that an edit has since taken out of the plan.
        damaged: Files that cannot be read, or whose result was edited. They count as absent.
        doubted: Stored codes whose edited claims did not hold, each with the cause.
    """

    jobs: tuple[JobStatus, ...]
    finds: tuple[BestFind, ...]
    earlier: int
    damaged: tuple[str, ...]
    doubted: tuple[str, ...] = ()

    @property
    def done(self) -> int:
        return self._count("done")

    @property
    def running(self) -> int:
        return self._count("running")

    @property
    def pending(self) -> int:
        """The jobs still to end, with those that are running."""
        return self._count("pending") + self.running

    @property
    def failed(self) -> int:
        return self._count("failed")

    @property
    def seconds(self) -> float:
        return round(sum(job.seconds for job in self.jobs), 3)

    @property
    def records(self) -> tuple[BestFind, ...]:
        """The finds that are shorter than both the published and the shipped codes."""
        return tuple(find for find in self.finds if find.is_record)

    @property
    def unimproved(self) -> tuple[JobStatus, ...]:
        """The done jobs that are not settled or left open, and found nothing that is listed."""
        finders = {find.job for find in self.finds}
        done = (job for job in self.jobs if job.state == "done" and job.id not in finders)
        return tuple(
            job for job in done if not (job.settled or job.is_left_open or job.has_side_find)
        )

    def __repr__(self) -> str:
        counts = f"{self.done} done, {self.pending} pending, {self.failed} failed"
        return f"<BatchStatus {counts}; {len(self.finds)} finds, {len(self.records)} records>"

    def to_json(self) -> Json:
        return {
            "done": self.done,
            "pending": self.pending,
            "failed": self.failed,
            "running": self.running,
            "earlier": self.earlier,
            "seconds": self.seconds,
            "records": [asdict(find) for find in self.records],
            "finds": [asdict(find) for find in self.finds],
            "settled": [{"id": job.id, **(job.result or {})} for job in self.jobs if job.settled],
            "unimproved": [job.id for job in self.unimproved],
            "failures": [
                {"id": job.id, "label": job.label, "cause": job.cause}
                for job in self.jobs
                if job.state == "failed"
            ],
            "jobs": [asdict(job) for job in self.jobs],
            "damaged": list(self.damaged),
            "doubted": list(self.doubted),
        }

    def _count(self, state: State) -> int:
        return sum(job.state == state for job in self.jobs)


def batch_status(path: str | os.PathLike[str]) -> BatchStatus:
    """Read a batch folder. It writes nothing, and is safe while a batch runs there.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("plan.toml").write_text('job = [{command = "solve", k = 2, rows = 2}]')
        >>> _ = triortho.run_batch("plan.toml", "morning", workers=1)
        >>> triortho.batch_status("morning").jobs[0].result["status"]
        'impossible'
    """
    folder = BatchFolder(path)
    if not folder.exists():
        raise InputError(f"{path} is not a batch folder: it has no batch.json")
    planned = folder.planned()
    # In the order in which a job passes through them, so that one that ends now is not missed.
    claimed = folder.claimed()
    work = {job_id: folder.checkpoint(job_id) or Checkpoint() for job_id in folder.checkpointed()}
    outcomes = {outcome.job.id: outcome for outcome in folder.outcomes()}
    work |= {job_id: outcome.work for job_id, outcome in outcomes.items()}

    jobs = []
    for job_id, label in planned.items():
        state = _state(outcomes.get(job_id), job_id in claimed)
        seconds = work[job_id].seconds if job_id in work else 0.0
        outcome = outcomes.get(job_id)
        ending = (outcome.result, outcome.cause) if outcome else (None, None)
        jobs.append(JobStatus(job_id, label, state, seconds, *ending))
    earlier = sum(outcome.is_done for job_id, outcome in outcomes.items() if job_id not in planned)
    # Finds that release 0.1.0 stored do not say whether they were looked up, but their job does.
    idle = {job_id for job_id, end in outcomes.items() if (end.result or {}).get("looked_up")}
    finds = judge_finds(folder, {job_id: work[job_id] for job_id in work.keys() - idle})
    doubted = tuple(f"{file}: {cause}" for file, cause in sorted(folder.doubted.items()))
    return BatchStatus(tuple(jobs), finds, earlier, tuple(sorted(folder.damaged)), doubted)


def _state(outcome: Outcome | None, is_claimed: bool) -> State:
    if outcome is None:
        return "running" if is_claimed else "pending"
    return "done" if outcome.is_done else "failed"


def _describe_search(result: Json) -> str:
    words = ["no code" if result["n"] is None else f"best n = {result['n']}"]
    if result.get("by_length") is False:
        names = ("rows", "A_d", "live_qubits")
        words += [f"{name} = {result[name]}" for name in names if result[name] is not None]
    if result.get("looked_up"):
        words.append("looked up")
    if result.get("impossible"):
        words.append("and it is proved that no code meets its limits")
    return ", ".join(words)


def _describe_solve(result: Json) -> str:
    words = [result["status"]]
    if result["n"] is not None:
        words.append(f"n = {result['n']}")
    if result["status"] not in SETTLED and result["lower_bound"]:
        words.append(f"lower bound {result['lower_bound']}")
    if restriction := result.get("restriction"):
        words.append(f"{restriction['status']} within {restriction['name']} only")
    grade = f" ({result['evidence']['grade']})" if result["evidence"] else ""
    return ", ".join(words) + grade
