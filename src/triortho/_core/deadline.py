"""The time, the memory and the cores of one call in this process, and where it reports."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from triortho._core.errors import InputError
from triortho._core.limits import (
    DEFAULT_MAX_MEMORY,
    Progress,
    check_count,
    check_seconds,
    check_workers,
)
from triortho._core.memory import resident_bytes

# A shorter limit only picks smaller methods, so that its answer does not hang on the load.
_LEAST_SECONDS = 1.0
# A stage that begins late gets less, so that the delays of several stages do not add up.
_LEAST_SECONDS_LATE = 0.25
_LEAST_SHARE = 1e-6
# The rest of the cap is for what is allocated between two looks, and for the result.
_USABLE_MEMORY = 0.7
_LOOK_SECONDS = 0.01

_Item = TypeVar("_Item")


class LimitPassed(Exception):
    """What was finished before stands. The message says what was being done."""


class OutOfTime(LimitPassed):
    pass


class OutOfMemory(LimitPassed):
    pass


class Deadline:
    """A `Progress` callback that raises `LimitPassed`, and so ends whatever reports to it.

    Attributes:
        seconds: The time limit as it was given, which sizes the methods.
        max_memory: How much the process may grow. If None was given, its size is not watched.
        cut_short: A block under `keeping` did not finish.
        interrupted: Ctrl-C was the cause.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        workers: int | None = None,
        progress: Progress | None = None,
        max_memory: int | None = None,
    ) -> None:
        self.workers, self.progress = check_workers(workers), progress
        self.max_memory, self._ceiling = DEFAULT_MAX_MEMORY, math.inf
        if max_memory is not None:
            self.max_memory = min(check_count("max_memory", max_memory, 1), 1 << 60)
            self._ceiling = resident_bytes() + _USABLE_MEMORY * self.max_memory
        self.cut_short = self.interrupted = False
        self._start(time_limit)

    def _start(self, time_limit: float | None, least: float = _LEAST_SECONDS) -> None:
        self.seconds = check_seconds(time_limit)
        self._began = self._next_look = time.monotonic()
        self._allowed = max(self.seconds, least)

    @property
    def seconds_used(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return self._allowed - self.seconds_used

    def __call__(self, message: str, fraction: float | None = None) -> None:
        if self.progress:
            self.progress(message, fraction)
        now = time.monotonic()
        if now - self._began >= self._allowed:
            raise OutOfTime(message)
        if now >= self._next_look:
            if self.is_full():
                raise OutOfMemory(message)
            self._next_look = now + _LOOK_SECONDS

    @property
    def caps_memory(self) -> bool:
        return math.isfinite(self._ceiling)

    def is_full(self) -> bool:
        return self.caps_memory and resident_bytes() > self._ceiling

    def is_over(self, message: str) -> bool:
        """Report, for work that stops by itself."""
        try:
            self(message)
        except LimitPassed:
            return True
        return False

    def polling(self, items: Sequence[_Item], message: str, every: int = 1) -> Iterator[_Item]:
        """The items, with a report before every so many."""
        for start in range(0, len(items), every):
            self(message, start / len(items))
            yield from items[start : start + every]

    def part(self, seconds: float, memory: float = 1.0) -> Deadline:
        """A deadline so many seconds from now, with this fraction of the memory."""
        part = copy.copy(self)
        grace = min(max(self.seconds_left + _LEAST_SECONDS, _LEAST_SECONDS_LATE), _LEAST_SECONDS)
        part._start(max(seconds, _LEAST_SHARE), grace)
        part.max_memory = int(self.max_memory * memory)
        part._ceiling -= _USABLE_MEMORY * (self.max_memory - part.max_memory)
        return part

    def rest(self) -> Deadline:
        """The time that is left; but small work is done however late it is."""
        return self.part(min(self.seconds_left, self.seconds))

    def require_memory(self, size: float, what: str) -> None:
        """Refuse at once what cannot fit."""
        if size > self.max_memory:
            raise InputError(f"{what} needs {math.ceil(size / 2**20):,} MB or more; {self._advice}")

    def too_little_memory(self, doing: str) -> InputError:
        return InputError(f"the memory ran out while {doing}; {self._advice}")

    @property
    def _advice(self) -> str:
        return f"raise --max-memory, which is {self.max_memory / 2**20:,.0f} MB"

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time in this block does not count."""
        began = time.monotonic()
        yield
        self._began += time.monotonic() - began

    @contextmanager
    def keeping(self) -> Iterator[None]:
        """For work with a partial result: a limit or Ctrl-C ends the block, and is noted."""
        try:
            yield
        except (LimitPassed, TimeoutError):
            self.cut_short = True
        except KeyboardInterrupt:
            self.cut_short = self.interrupted = True
            self._allowed = 0.0

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """For work with no partial result: a limit raises `TimeoutError` or `InputError`."""
        try:
            yield
        except OutOfTime as stop:
            raise TimeoutError(f"the time ran out while {stop}") from None
        except OutOfMemory as stop:
            raise self.too_little_memory(str(stop)) from None
