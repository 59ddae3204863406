"""The work of `check` and `update` on each code. It writes nothing, so processes can share it."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

from triortho._catalog.entry import Entry
from triortho._catalog.files.model_file import StoredModel
from triortho._catalog.models import count_model, model_of_any_cost, promises_more
from triortho._catalog.orders import narrowest, searched_order
from triortho._catalog.proving import DistanceProver, Unchecked, extend
from triortho._catalog.trust import judge, prove_again
from triortho._core.deadline import LimitPassed
from triortho._core.errors import VerificationError
from triortho._core.limits import check_workers

# Starting a process costs about as much as the work on this many columns.
_MIN_COLUMNS_TO_SHARE = 1500
_MIN_MEMORY_EACH = 512 << 20


@dataclass(frozen=True)
class Task:
    """What is to be done with one code.

    Attributes:
        prove_all: Prove and count everything again, sealed or not.
        complete: Work out what the entry lacks, for the caller to store.
        confirm: Prove the distance by two methods.
        schedule_time: Seconds in which to seek a better order of the columns.
    """

    entry: Entry
    model: StoredModel | None
    prove_all: bool
    complete: bool
    confirm: bool
    schedule_time: float | None = None


@dataclass
class Finding:
    """What came of a task.

    Attributes:
        entry: With what is proved of it now; None if its matrix is no code.
        model: A new count, if it is to be stored.
        false: Claims of the code's file that are false.
        unproved: The claim that the limits left open.
    """

    task: Task
    entry: Entry | None = None
    model: StoredModel | None = None
    false: list[str] = field(default_factory=list)
    unproved: str | None = None
    lacks_second_proof: bool = False
    model_is_false: bool = False


def examine_all(tasks: Sequence[Task], prover: DistanceProver) -> Generator[Finding, None, None]:
    """Many codes get a core each. One that this leaves unproved then gets them all."""
    processes = min(
        check_workers(prover.workers), len(tasks), prover.max_memory // _MIN_MEMORY_EACH
    )
    alone, done = list(tasks), 0
    if processes > 1 and sum(task.entry.n for task in tasks) >= _MIN_COLUMNS_TO_SHARE:
        alone = []
        for finding in _examine_in_children(tasks, prover, processes):
            if finding.unproved:
                alone.append(finding.task)
            else:
                done += 1
                yield finding
    for index, task in enumerate(alone, done):
        yield examine(task, prover.at(task.entry.label, index, len(tasks)))


def examine(task: Task, prover: DistanceProver) -> Finding:
    finding, prover = Finding(task), prover.started()
    try:
        verdict = (prove_again if task.prove_all else judge)(task.entry, prover)
        entry = verdict.entry
        if verdict.false:
            finding.false.append(verdict.false)
        elif verdict.unfinished:
            finding.unproved = verdict.doubt
            return finding
        if task.prove_all and _has_wrong_fingerprint(entry):
            finding.false.append("its fingerprint is wrong")
            entry = replace(entry, fingerprint="")
        if task.confirm and (task.prove_all or not entry.confirmed):
            # A check counts no stored proof as one of its two.
            held = verdict.proofs if task.prove_all else entry.proofs
            fresh = prover.confirm(entry.code, held, entry.hint)
            finding.lacks_second_proof = not replace(entry, proofs=fresh).confirmed
            entry = replace(entry, proofs=extend(entry.proofs, fresh))
    except Unchecked as error:
        finding.unproved = str(error)
        return finding
    except VerificationError as error:
        finding.false.append(str(error))
        return finding
    if task.complete and (task.schedule_time or entry.column_order is None):
        order = searched_order(entry.code, task.schedule_time)
        entry = replace(entry, column_order=narrowest(entry.column_order, order))
    try:
        _examine_model(finding, entry, prover.watched())
    except LimitPassed:
        finding.unproved = "the limits left its error model uncounted"
        if finding.false:
            # Corrected, the entry would vouch for a model that rests on the false claim.
            return finding
    finding.entry = entry
    return finding


def _examine_model(finding: Finding, entry: Entry, prover: DistanceProver) -> None:
    task, stored = finding.task, finding.task.model
    fresh = None
    # A model rests on the distance, so its seal is worth nothing once that has proved false.
    if stored and (task.prove_all or finding.false or not stored.sealed):
        fresh = count_model(entry, prover, stored.work)
        finding.model_is_false = promises_more(stored.model, fresh.model)
    elif stored is None and task.complete:
        fresh = model_of_any_cost(entry, prover)
    if task.complete and fresh != stored:
        finding.model = fresh


def _has_wrong_fingerprint(entry: Entry) -> bool:
    from triortho._equivalence import fingerprint, tells_apart

    return bool(entry.fingerprint) and tells_apart(entry.fingerprint, fingerprint(entry.code))


def _examine_in_children(
    tasks: Sequence[Task], prover: DistanceProver, processes: int
) -> Iterator[Finding]:
    from triortho._core.child import Child, wait_for_any

    each = replace(prover, workers=1, progress=None, max_memory=prover.max_memory // processes)
    # The longest go first, so that none is left running alone at the end.
    waiting = sorted(tasks, key=lambda task: task.entry.n)
    with ExitStack() as stack:
        children = [
            stack.enter_context(Child(f"{__name__}:_serve", each)) for _ in range(processes)
        ]
        for child in children:
            child.post(waiting.pop())
        done = 0
        while done < len(tasks):
            prover.at("codes", done, len(tasks))
            for child in wait_for_any(children, 1.0):
                for finding in child.poll():
                    if waiting:
                        child.post(waiting.pop())
                    done += 1
                    yield finding
                if child.done:
                    child.result()


def _serve(send: Any, prover: DistanceProver) -> None:
    from triortho._core.child import from_parent

    while True:
        send(examine(from_parent(send), prover))
