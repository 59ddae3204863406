"""A batch folder. It is a catalog of the batch's finds, and beside the catalog's files it holds:

    batch.json              the format version
    plans/NAME.json         the jobs of each plan that was run here
    jobs/ID.json            how a job ended
    work/ID/                an unfinished job's checkpoint and solver state
    work/ID.lock            locked by the batch that runs the job
    states/ID/              the solver state of a solve that ended unsettled
    proofs/ID/              the proofs of a solve that was asked for them

Every file is replaced in one step, and a job has one result file however often it ran. So no crash
leaves half a result, and nothing can be counted twice.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TypeVar

from triortho._batch.folder.trust import require_borne_out, result_seal
from triortho._batch.job import Job, Json, code_of
from triortho._catalog import code_id
from triortho._core.errors import InputError
from triortho._core.storage import Format, NewerFormat, is_locked, try_lock

FORMAT = Format(newest=2)

SETTLED = ("optimal", "impossible")

_FIND_KEYS = {"id", "n", "k", "d", "rows", "matrix", "method", "parents", "seed"}

T = TypeVar("T")


@dataclass
class Checkpoint:
    """How far a job has come.

    Attributes:
        seconds: The time that it has used.
        attempts: How often it was started.
        finds: Its best find in each cell, as the catalog holds it.
        waiting: Later finds, which the catalog has still to verify and store.
    """

    seconds: float = 0.0
    attempts: int = 0
    finds: list[Json] = field(default_factory=list)
    waiting: list[Json] = field(default_factory=list)

    @property
    def format_version(self) -> int:
        return 2 if any("gate" in find for find in self.finds + self.waiting) else 1

    @classmethod
    def from_json(cls, fields: Json) -> Checkpoint:
        finds, waiting = list(fields["finds"]), list(fields.get("waiting", ()))
        for find in finds + waiting:
            if _FIND_KEYS - set(find) or code_id(code_of(find)) != find["id"]:
                raise ValueError("a find is incomplete, or its matrix was changed")
        return cls(float(fields["seconds"]), int(fields["attempts"]), finds, waiting)


@dataclass(frozen=True)
class Outcome:
    """How a job ended: with the command's `result`, or with the `cause` of its failure."""

    job: Job
    work: Checkpoint
    ended_at: str
    result: Json | None = None
    cause: str | None = None

    @property
    def is_done(self) -> bool:
        return self.result is not None

    @property
    def is_settled(self) -> bool:
        return self.result is not None and self.result.get("status") in SETTLED

    @property
    def is_final(self) -> bool:
        """Whether it is a solve to which more time would add nothing."""
        if self.result is None or "status" not in self.result:
            return False
        claim, max_n = self.result.get("restriction") or self.result, self.result.get("max_n")
        return claim["status"] in SETTLED or 0 < (max_n or 0) < (claim["lower_bound"] or 0)

    def to_json(self) -> Json:
        ending: Json = {"cause": self.cause}
        if self.result is not None:
            ending = {"result": self.result, "seal": result_seal(self.job, self.result)}
        return {"job": self.job.to_json(), "ended_at": self.ended_at, **ending, **asdict(self.work)}

    @classmethod
    def from_json(cls, fields: Json) -> Outcome:
        job, work = Job.from_json(fields["job"]), Checkpoint.from_json(fields)
        if "result" in fields:
            return cls(job, work, str(fields["ended_at"]), result=dict(fields["result"]))
        return cls(job, work, str(fields["ended_at"]), cause=str(fields["cause"]))


class BatchFolder:
    """The files of one batch.

    Attributes:
        damaged: The files found unreadable or edited so far. They count as absent.
        doubted: The stored codes whose claims a new proof did not bear out, each with the cause.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not os.fspath(path):
            raise InputError("the batch folder's name is empty")
        self.path = Path(path)
        self.damaged: set[str] = set()
        self.doubted: dict[str, str] = {}
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file, not a batch folder")
        self._has_version = self._read(self.path / "batch.json", lambda fields: True)

    def exists(self) -> bool:
        return (self.path / "batch.json").is_file()

    def save_plan(self, name: str, jobs: Sequence[Job]) -> None:
        """Create the folder if need be. An edited plan replaces the earlier one of its name."""
        for part in ("plans", "jobs", "work"):
            (self.path / part).mkdir(parents=True, exist_ok=True)
        if not self._has_version:
            self._write(self.path / "batch.json", {"format": "triortho batch"})
        stem = hashlib.sha256(os.fsencode(name)).hexdigest()[:16]
        path = self.path / "plans" / f"{stem}.json"
        fields = {"name": name, "jobs": {job.id: job.label for job in jobs}}
        if self._read(path, lambda stored: list(stored["jobs"])) != list(fields["jobs"]):
            self._write(path, fields)

    def planned(self) -> dict[str, str]:
        """The id and label of every job in the folder's plans."""
        labels: dict[str, str] = {}
        for path in sorted(self.path.glob("plans/[!.]*.json")):
            jobs = self._read(path, lambda fields: dict(fields["jobs"]))
            if jobs is None:
                raise InputError(f"{path} is damaged; run its plan again to restore it")
            labels |= jobs
        return labels

    def outcome(self, job_id: str) -> Outcome | None:
        def parse(fields: Json) -> Outcome:
            outcome = Outcome.from_json(fields)
            if outcome.job.id != job_id:
                raise ValueError("the file belongs to another job")
            if outcome.result is None:
                return outcome
            if "seal" not in fields:
                require_borne_out(outcome.result, outcome.work.finds, self.path)
            elif fields["seal"] != result_seal(outcome.job, outcome.result):
                raise ValueError("its result was changed")
            return outcome

        return self._read(self._outcome_path(job_id), parse)

    def outcomes(self) -> Iterator[Outcome]:
        for path in sorted(self.path.glob("jobs/[!.]*.json")):
            if outcome := self.outcome(path.stem):
                yield outcome

    def save_outcome(self, outcome: Outcome) -> None:
        job_id, state = outcome.job.id, Path(self.state_dir(outcome.job.id))
        if outcome.is_done and not outcome.is_settled and state.is_dir():
            # A copy, so that a crash before the result is written leaves the job its state.
            _copy_folder(state, self._kept_state(job_id))
        version = max(outcome.job.format_version, outcome.work.format_version)
        self._write(self._outcome_path(job_id), outcome.to_json(), version)
        if outcome.is_done:
            self.remove_work(job_id)

    def remove_outcome(self, job_id: str) -> None:
        self._outcome_path(job_id).unlink(missing_ok=True)

    def checkpoint(self, job_id: str) -> Checkpoint | None:
        return self._read(self._work(job_id) / "checkpoint.json", Checkpoint.from_json)

    def checkpointed(self) -> list[str]:
        return sorted(path.parent.name for path in self.path.glob("work/*/checkpoint.json"))

    def interrupted(self) -> dict[str, str]:
        """For each `Job.question` with unfinished work, the job that has had the most time."""
        found = []
        for job_id in self.checkpointed():
            path = self._work(job_id) / "checkpoint.json"
            if mark := self._read(path, lambda f: (float(f["seconds"]), str(f.get("question")))):
                found.append((*mark, job_id))
        return {question: job_id for _, question, job_id in sorted(found)}

    def save_checkpoint(self, job: Job, checkpoint: Checkpoint) -> None:
        self._work(job.id).mkdir(exist_ok=True)
        fields = asdict(checkpoint) | {"question": job.question}
        self._write(self._work(job.id) / "checkpoint.json", fields, checkpoint.format_version)

    def remove_work(self, job_id: str) -> None:
        """For a done job only: whoever locks the deleted lock file sees the result and stops."""
        shutil.rmtree(self._work(job_id), ignore_errors=True)
        self._lock_path(job_id).unlink(missing_ok=True)

    def state_dir(self, job_id: str) -> str:
        return str(self._work(job_id).absolute() / "state")

    def proof_dir(self, job_id: str) -> str:
        return str(self.path.absolute() / "proofs" / job_id)

    def inherit_state(self, earlier_id: str, job_id: str, *, is_final: bool) -> None:
        """Give a solve the settled cases and the proofs of an earlier one."""
        proofs, state = Path(self.proof_dir(job_id)), Path(self.state_dir(job_id))
        if os.path.isdir(self.proof_dir(earlier_id)) and not proofs.exists():
            if is_final:
                with contextlib.suppress(OSError):
                    proofs.symlink_to(earlier_id)
            if not proofs.exists():
                _copy_folder(Path(self.proof_dir(earlier_id)), proofs)
        for earlier in self._kept_state(earlier_id), Path(self.state_dir(earlier_id)):
            if not is_final and earlier.is_dir() and not state.exists():
                _copy_folder(earlier, state)

    def lock(self, job_id: str) -> int | None:
        """A descriptor to close when the job ends, or None if another batch has the job.

        On a file system without locks two batches may both run a job; one result stays.
        """
        return try_lock(self._lock_path(job_id))

    def claimed(self) -> set[str]:
        """The jobs that some batch is running now."""
        return {path.stem for path in self.path.glob("work/*.lock") if is_locked(path)}

    def _outcome_path(self, job_id: str) -> Path:
        return self.path / "jobs" / f"{job_id}.json"

    def _work(self, job_id: str) -> Path:
        return self.path / "work" / job_id

    def _kept_state(self, job_id: str) -> Path:
        return self.path / "states" / job_id

    def _lock_path(self, job_id: str) -> Path:
        return self.path / "work" / f"{job_id}.lock"

    def _write(self, path: Path, fields: Json, version: int = 1) -> None:
        FORMAT.write(path, fields, version=version, indent=1)

    def _read(self, path: Path, parse: Callable[[Json], T]) -> T | None:
        try:
            return parse(FORMAT.read(path))
        except FileNotFoundError:
            return None
        except NewerFormat:
            raise
        except (ValueError, LookupError, TypeError):
            self.damaged.add(path.relative_to(self.path).as_posix())
            return None


def _copy_folder(source: Path, target: Path) -> None:
    """The copy appears whole or not at all."""
    scratch = target.with_name(f".{target.name}.tmp")
    shutil.rmtree(scratch, ignore_errors=True)
    shutil.copytree(source, scratch)
    shutil.rmtree(target, ignore_errors=True)
    scratch.rename(target)
