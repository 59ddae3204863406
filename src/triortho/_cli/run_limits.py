"""The one deadline and memory cap of a command, which reading its input counts towards."""

import argparse
import math
import signal
import sys
from collections.abc import Callable
from typing import Any

from triortho._cli.output import NEGATIVE
from triortho._core.deadline import Deadline
from triortho._core.limits import check_seconds, parse_memory

# So short a start is not deducted: the limit sizes the methods, and one input gives one answer.
_FREE_SECONDS = 0.25
_LEAST_SECONDS = 1e-6
_LONGEST_TIMER = 1e8


def command_deadline(args: argparse.Namespace) -> Deadline:
    """From ``--time``, ``--workers`` and ``--max-memory``. The first call starts the clock."""
    if not hasattr(args, "deadline"):
        seconds, workers, memory = map(vars(args).get, ("time", "workers", "max_memory"))
        memory = parse_memory(memory) if isinstance(memory, str) else memory
        args.deadline = Deadline(seconds, workers, None, memory)
    deadline: Deadline = args.deadline
    return deadline


def limits_left(args: argparse.Namespace) -> dict[str, Any]:
    """`time_limit` and `max_memory` for the call that follows the reading."""
    deadline = command_deadline(args)
    used = deadline.seconds_used
    left = max(deadline.seconds - used * (used > _FREE_SECONDS), _LEAST_SECONDS)
    return {"time_limit": left if math.isfinite(left) else None, "max_memory": deadline.max_memory}


def run_for_at_most(seconds: float | None, command: Callable[[], int]) -> int:
    """For a command whose own limit is for each item: at this one it ends as after Ctrl-C."""
    if check_seconds(seconds) > _LONGEST_TIMER:
        return command()
    is_late = False

    def interrupt(*_: object) -> None:
        nonlocal is_late
        is_late = True
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, max(check_seconds(seconds), _LEAST_SECONDS))
            status = command()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        if not is_late:
            raise
    finally:
        signal.signal(signal.SIGALRM, previous)
    if is_late:
        print(f"triortho: the total time of {seconds:g} s ran out", file=sys.stderr)
        return NEGATIVE
    return status
