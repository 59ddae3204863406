"""What one call of ``build`` gives its construction: the input matrices, and the limits."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import Any

from triortho._core.code import Code
from triortho._core.deadline import Deadline
from triortho._core.errors import InputError, Interrupted
from triortho._core.limits import (
    DEFAULT_MAX_MEMORY,
    Progress,
    check_count,
    check_seconds,
    check_workers,
)
from triortho._verifier import NotTriorthogonal, Verification, require_code, verify
from triortho.search.algebraic.named_blocks import named_block
from triortho.search.algebraic.parents import named_parent
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate
from triortho.search.stored import known_code

# The part of the time left that a search may take. The rest is for the proof.
_SEARCH_SHARE = 0.8
# What a stage may take even past the deadline, so that a finished matrix is still checked.
_LEAST_SECONDS = 0.5
_MAX_ENTRIES = 10**8
# A matrix and the copies that building, checking and writing it take.
_BYTES_PER_ENTRY = 4


class NothingFound(LookupError):
    """A search ended without a result. One may still exist."""


@dataclass
class Request:
    """The clock runs from the moment that this is made.

    Attributes:
        load_code: Reads an argument that is a code, by the caller's gate if there is one.
        load_rows: Reads a block or a parent, as its rows stand.
        proof: The report on the last guess, if it was right. It need not be proved twice.
    """

    load_code: Callable[[Any], Code]
    load_rows: Callable[[Any], Code]
    time_limit: float | None
    seed: int | None = None
    workers: int | None = None
    max_memory: int = DEFAULT_MAX_MEMORY
    progress: Progress | None = None
    proof: Verification | None = None
    _began: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        self._seconds = check_seconds(self.time_limit)
        self.workers = check_workers(self.workers)
        self._memory = Deadline(max_memory=self.max_memory)
        self.rng = Random(None if self.seed is None else check_count("the seed", self.seed, 0))

    @property
    def seconds_left(self) -> float:
        return max(self._began + self._seconds - time.monotonic(), _LEAST_SECONDS)

    def require_room(self, n: int, rows: int) -> None:
        """Refuse at once a result that is too large."""
        if n * rows > _MAX_ENTRIES:
            raise InputError(f"the result is too large to build: {n} columns and {rows} rows")
        self._memory.require_memory(_BYTES_PER_ENTRY * n * rows, f"a matrix of {rows:,} x {n:,}")

    def code(self, argument: Any) -> Candidate:
        return _given(self._checked(self.load_code(argument), needs_output=True))

    def measured(self, argument: Any) -> Candidate:
        """A code with the distance that part of the time proves."""
        code = self.code(argument).code
        return known_code(code, self._on_the_way(code, self.seconds_left / 3).d_lower or 1)

    def proves(self, guess: Candidate) -> bool:
        """Whether the verifier proves a guess's distance in the time left."""
        report = self._on_the_way(guess.code, self.seconds_left, (guess.n, guess.k, guess.d))
        self.proof = report if (report.d_lower or 0) >= guess.d else None
        return self.proof is not None

    def parent(self, argument: Any) -> Candidate:
        parent = named_parent(argument) if isinstance(argument, str) else None
        parent = parent or _given(self.load_rows(argument))
        self._checked(parent.code, needs_output=False)
        return parent

    def block(self, argument: Any) -> Candidate:
        block = named_block(argument) if isinstance(argument, str) else None
        return block or _given(self.load_rows(argument))

    def budget(self, doing: str, share: float = _SEARCH_SHARE) -> Budget:
        """For a search, which it shows as progress."""
        began, seconds = time.monotonic(), share * self.seconds_left

        def should_stop() -> bool:
            fraction = (time.monotonic() - began) / seconds
            if self.progress:
                self.progress(doing, fraction if math.isfinite(seconds) else None)
            if self._memory.is_full():
                raise self._memory.too_little_memory(doing)
            return fraction >= 1

        return Budget(should_stop=should_stop)

    def nothing_found(self, what: str) -> NothingFound:
        within = f" within {self._seconds:g} s" if math.isfinite(self._seconds) else ""
        return NothingFound(what + within)

    def _on_the_way(
        self, code: Code, seconds: float, claim: tuple[int, int, int] | None = None
    ) -> Verification:
        try:
            return verify(
                code,
                time_limit=seconds,
                workers=self.workers,
                max_memory=self.max_memory // 2,
                count_words=False,
                progress=self.progress,
                claim=claim,
            )
        except Interrupted:
            raise KeyboardInterrupt from None  # its partial result is not of the code to be built

    def _checked(self, code: Code, *, needs_output: bool) -> Code:
        try:
            return require_code(
                code,
                needs_output=needs_output,
                time_limit=self.seconds_left,
                workers=self.workers,
                progress=self.progress,
            )
        except NotTriorthogonal as error:
            raise InputError(f"cannot build on it: {error}") from None


def _given(code: Code) -> Candidate:
    return known_code(code, min(code.k, 1), f"a given matrix of {code.n} columns")
