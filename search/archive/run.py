"""One run of the compiled archive search, from one starting matrix."""

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from triortho._core.code import Code, transpose
from triortho._core.recipe import Recipe
from triortho._native import archive as core
from triortho.search.archive.settings import Settings
from triortho.search.archive.styles import Style
from triortho.search.candidate import MATRIX_BULK, Candidate, recorded

OPERATION = "archive search"

_WORD = (1 << 64) - 1
# A run comes back to Python this often (work is about nanoseconds), to be looked at and ended.
_SLICE = 20_000_000
_POLL_SECONDS = 0.02
_CATCHING_UP = 8  # times its patience
# So much work to replay is all that a recipe carries along from earlier steps.
_WORK_PER_BULK = 20e9


class Run:
    """An archive that grows from `start`, whose own distance may be below the run's."""

    def __init__(self, start: Candidate, settings: Settings, stop: core.StopFlag) -> None:
        self._start = start
        self._settings = settings
        self._stop = stop
        self._archive = settings.archive(to_core(start.code), stop)

    @property
    def work(self) -> int:
        return self._archive.work

    @property
    def bytes(self) -> int:
        return self._archive.bytes

    def finds(
        self, patience: int, to_beat: float, on_steps: Callable[[int], None]
    ) -> Iterator[Candidate]:
        """Yield ever better codes, until `patience` work brings nothing.

        The last code only equals the one before it: it is where the run has drifted to, and the
        place to go on from. A run that stays longer than `to_beat` ends sooner or later even if
        it keeps improving. The codes are not verified yet.
        """
        archive, reported, alive = self._archive, None, True
        while True:
            if archive.best_rank != reported and (best := archive.best()) is not None:
                reported = archive.best_rank
                yield self._candidate(best, archive.best_step)
            deadline = archive.work_at_progress + patience
            if archive.best_rank[0] > to_beat:
                deadline = min(deadline, _CATCHING_UP * patience)
            if not alive or self._stop.is_set() or archive.work >= deadline:
                break
            before = archive.steps
            alive = archive.advance(min(deadline, archive.work + _SLICE))
            on_steps(archive.steps - before)
        if archive.equal_step > archive.best_step and (drifted := archive.latest_equal()):
            yield self._candidate(drifted, archive.equal_step)

    def _candidate(self, matrix: core.Matrix, steps: int) -> Candidate:
        start, settings = self._start, self._settings
        if not steps and start.d == settings.d and matrix.n == start.n:
            found = start
        else:
            code = from_core(matrix, start.k)
            counted = {"revision": core.REVISION, "steps": steps, "work": self.work}
            arguments = vars(settings) | {"style": vars(settings.style)} | counted
            step = Recipe(OPERATION, arguments, matrix=code)
            bulk = MATRIX_BULK + self.work / _WORK_PER_BULK
            found = recorded(step, [start], code, start.gate, settings.d, OPERATION, bulk=bulk)
        if settings.order not in ("n, A_d", "A_d, n") or found.A_d < math.inf:
            return found
        return replace(found, A_d=self._archive.best_rank[settings.order == "n, A_d"])


def can_replay(arguments: Mapping[str, Any]) -> bool:
    return bool(arguments.get("revision") == core.REVISION)


def replay_run(start: Code, arguments: Mapping[str, Any], on_work: Callable[[int], None]) -> Code:
    """The matrix that a stored run had after its stored steps. `on_work` may raise to end it."""
    fields = {name: arguments[name] for name in Settings.__dataclass_fields__}
    fields["style"] = Style(**fields["style"])
    stop, work = core.StopFlag(), 0

    def replayed() -> core.Matrix | None:
        nonlocal work
        archive, matrix = Settings(**fields).archive(to_core(start), stop), None
        while matrix is None and not stop.is_set():
            matrix, work = archive.replay(arguments["steps"], archive.work + _SLICE), archive.work
        return matrix

    # One step on a long code can take many seconds, which only another thread can cut short.
    with ThreadPoolExecutor(1, "triortho-replay") as thread:
        try:
            task = thread.submit(replayed)
            while not wait([task], _POLL_SECONDS).done:
                on_work(work)
        finally:
            stop.set()
    matrix = task.result()
    assert matrix is not None
    return from_core(matrix, start.k)


def to_core(code: Code) -> core.Matrix:
    shifts = range(0, code.num_rows, 64)
    words = [column >> shift & _WORD for column in code.bit_columns for shift in shifts]
    return core.Matrix(code.k, code.num_rows, words)


def from_core(matrix: core.Matrix, k: int) -> Code:
    words, planes = matrix.words(), (matrix.rows + 63) // 64
    columns = words[::planes]
    for plane in range(1, planes):
        higher = words[plane::planes]
        columns = [low | high << 64 * plane for low, high in zip(columns, higher, strict=True)]
    return Code(transpose(columns, matrix.rows), len(columns), range(k))
