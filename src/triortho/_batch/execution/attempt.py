"""Running attempts in child processes, and holding each to its limits of time and memory.

A process serves many jobs in turn, because starting Python costs more than a short job does.
"""

import contextlib
import math
import os
import signal
import threading
import time
from collections.abc import Callable

import psutil

from triortho._batch.job import Assignment, Event, Json
from triortho._core.child import Child, ChildFailed
from triortho._core.memory import resident_bytes

# How long a job may take to hand over its best result, if the batch is to end within 2 s.
STOP_SECONDS = 1.25
# A job has its time, a tenth more, and this much for start-up and for verifying its last find.
OVERRUN_SECONDS = 60.0
_POLL_SECONDS = 0.1
_WORN_MEMORY = 400 << 20

Emit = Callable[[Event], None]


class Workers:
    """A stock of idle processes, from which any thread may run an attempt."""

    def __init__(self) -> None:
        self._idle: list[tuple[float, Child]] = []
        self._lock = threading.Lock()

    def run(self, assignment: Assignment, emit: Emit, should_stop: Callable[[], bool]) -> Event:
        """Run one attempt, passing its news to `emit`, and return the event that ends it."""
        try:
            child = self._take(assignment.job.memory)
        except OSError as error:
            return Event("crashed", data={"cause": f"its process could not start: {error}"})
        try:
            last = _Attempt(child, assignment, emit).watch(should_stop)
        except BaseException:
            child.close()
            raise
        if not child.done:
            with self._lock:
                self._idle.append((time.monotonic(), child))
        return last

    def close_idle(self, seconds: float = 0.0) -> None:
        """End the processes that have been idle for that long."""
        with self._lock:
            while self._idle and time.monotonic() - self._idle[0][0] >= seconds:
                self._idle.pop(0)[1].close()

    def _take(self, memory_limit: int) -> Child:
        with self._lock:
            while self._idle:
                child = self._idle.pop()[1]
                child.poll()
                # What earlier jobs left in memory must not count against this one.
                most = min(memory_limit / 3, _WORN_MEMORY)
                if not child.done and resident_bytes(child.pid) < most:
                    return child
                child.close()
        return Child("triortho._batch.execution.serve:serve")


class _Attempt:
    def __init__(self, child: Child, assignment: Assignment, emit: Emit) -> None:
        self._child = child
        self._assignment = assignment
        self._emit = emit
        self._began = time.monotonic()
        self._memory = MemoryGauge(child.pid)
        self._next_tick = 1.0

    def watch(self, should_stop: Callable[[], bool]) -> Event:
        """Follow the attempt to its end. The process is left open only if it finished cleanly."""
        self._child.post(self._assignment)
        allowed = 1.1 * (self._assignment.time_limit or math.inf) + OVERRUN_SECONDS
        last = self._follow(lambda: should_stop() or self._seconds() > allowed)
        if last is not None and last.kind == "done":
            return last
        if last is None:
            overran = self._seconds() > allowed
            os.kill(self._child.pid, signal.SIGINT)
            deadline = self._seconds() + STOP_SECONDS
            last = self._follow(lambda: self._seconds() > deadline)
            if last is None or last.kind != "done":
                cause = f"still ran {self._seconds():.0f} s after its start, past its time limit"
                last = self._failure(cause) if overran else Event("stopped", self._seconds())
        self._child.close()
        return last

    def _follow(self, is_over: Callable[[], bool]) -> Event | None:
        limit = self._assignment.job.memory
        while not is_over():
            # Measured first, so that every find from before an excess is heard below.
            used = self._memory.read()
            wait = _POLL_SECONDS
            while messages := self._child.poll(wait):
                event = Event(messages[0][0], self._seconds(), messages[0][1])
                if event.is_last:
                    return event
                self._emit(event)
                wait = 0.0
            if self._child.done:
                return self._crash()
            if used > limit:
                return self._failure(f"over its memory limit: {_size(used)} of {_size(limit)}")
            self._tick()
        return None

    def _tick(self) -> None:
        """Each tick is a checkpoint: a kill costs a tenth of the time run, and 30 s at most."""
        seconds = self._seconds()
        if seconds >= self._next_tick:
            self._next_tick = seconds + min(max(seconds / 10, 1.0), 30.0)
            self._emit(Event("tick", seconds))

    def _crash(self) -> Event:
        data: Json = {"cause": "its process ended"}
        try:
            self._child.result()
        except (ChildFailed, MemoryError) as error:
            data["cause"] = str(error).replace("the child process", "its process")
        return Event("crashed", self._seconds(), data)

    def _failure(self, cause: str) -> Event:
        return Event("failed", self._seconds(), {"cause": cause})

    def _seconds(self) -> float:
        return time.monotonic() - self._began


class MemoryGauge:
    """The resident memory of a process and of its helpers, such as solvers.

    An rlimit would bind each process alone, and would count address space that is never used.
    """

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._helpers: list[psutil.Process] = []
        self._next_scan = time.monotonic() + _POLL_SECONDS

    def read(self) -> int:
        now = time.monotonic()
        if now >= self._next_scan:
            with contextlib.suppress(psutil.Error):
                self._helpers = psutil.Process(self._pid).children(recursive=True)
            # A scan reads the machine's whole process table, so on a large machine it is rare.
            self._next_scan = now + min(max(100 * (time.monotonic() - now), 0.2), 5.0)
        return sum(map(resident_bytes, [self._pid, *(helper.pid for helper in self._helpers)]))


def _size(size: int) -> str:
    return f"{size / (1 << 20):.0f} MB"
