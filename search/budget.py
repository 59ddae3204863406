"""The time that a search may still take."""

from __future__ import annotations

import math
import time
from collections.abc import Callable


class Budget:
    """A deadline, and the caller's way to end the search sooner."""

    def __init__(
        self, seconds: float = math.inf, should_stop: Callable[[], bool] | None = None
    ) -> None:
        self._deadline = time.monotonic() + seconds
        self._should_stop = should_stop

    @property
    def seconds(self) -> float:
        """The time left."""
        return max(self._deadline - time.monotonic(), 0.0)

    def spent(self) -> bool:
        """Whether to stop now."""
        return not self.seconds or (self._should_stop is not None and self._should_stop())

    def part(self, seconds: float) -> Budget:
        """A budget that ends after `seconds`, or with this one."""
        return Budget(min(seconds, self.seconds), self._should_stop)
