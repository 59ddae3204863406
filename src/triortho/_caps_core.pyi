"""See native/caps/wings.h. Neither call can be interrupted, so make them in a child process."""

from collections.abc import Sequence

def largest_sides(
    dimension: int, core: Sequence[int], symmetries: Sequence[Sequence[int]]
) -> list[list[int]]: ...
def complete(
    dimension: int, core: Sequence[int], sides: Sequence[Sequence[int]]
) -> list[tuple[list[list[int]], list[int]]]: ...
