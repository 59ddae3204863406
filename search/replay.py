"""Rebuilding a code from its recipe."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from triortho._core.code import Code
from triortho._core.deadline import Deadline
from triortho._core.errors import InputError, Interrupted
from triortho._core.limits import DEFAULT_MAX_MEMORY, Progress, check_seconds
from triortho._core.recipe import GIVEN, Recipe
from triortho.search.archive.run import OPERATION, can_replay, replay_run
from triortho.search.candidate import normal_form
from triortho.search.constructions.registry import Construction, all_constructions


@dataclass(frozen=True)
class Replay:
    """Whether a recipe gave its code again.

    Attributes:
        replayed: True if it gave the very same matrix, False if it gave another or none, and None
            if there is no recipe, or it could not be followed to its end.
        reason: The verdict in words.
        steps: The steps that were carried out.
    """

    replayed: bool | None
    reason: str
    steps: int = 0

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


class _Undecided(Exception):
    """The recipe may be right, but this release or these limits cannot tell."""


def replay(
    result: Any,
    *,
    time_limit: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Progress | None = None,
) -> Replay:
    """Rebuild a catalog's `Entry`, or a `Find`, from its recipe, and compare the two.

    A construction gives the same matrix in every release. A search step does so, on one core,
    while the search is unchanged; after that, later steps start from its stored result.

    Example:
        >>> import triortho
        >>> find = triortho.search_code(2, 3, from_scratch=True).best
        >>> triortho.replay(find).replayed
        True
    """
    if not hasattr(result, "recipe"):
        raise InputError(f"only a catalog's entry or a search's find has a recipe, not {result!r}")
    replayer = _Replayer(check_seconds(time_limit), max_memory, progress)
    if result.recipe is None:
        return Replay(None, "no recipe was stored with this code")
    try:
        return replayer.run(result.recipe, result.code)
    except KeyboardInterrupt:
        raise Interrupted(Replay(None, "interrupted", replayer.done)) from None


class _Replayer:
    def __init__(self, seconds: float, max_memory: int, progress: Progress | None) -> None:
        self.done = 0
        self._deadline = time.monotonic() + seconds
        self._memory = Deadline(max_memory=max_memory)
        self._progress = progress
        self._constructions: dict[str, Construction] = all_constructions()
        self._given = self._skipped = 0

    def run(self, recipe: Recipe, wanted: Code) -> Replay:
        results: dict[Recipe, Code] = {}
        for number, step in enumerate(recipe.steps()):
            name = f"step {number} ({step.operation} to {step.label})"
            try:
                self._tick(name, None)
                code = self._carry_out(step, [results[parent] for parent in step.parents], name)
            except _Undecided as cause:
                return Replay(None, f"{name} {cause}", self.done)
            except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
                return Replay(False, f"{name} fails: {error}", self.done)
            results[step] = normal_form(code)
            expected = normal_form(wanted) if step is recipe else step.matrix
            if expected is not None and results[step] != expected:
                return Replay(False, f"{name} gives another matrix", self.done)
        if not self.done:
            return Replay(None, "its recipe only holds the matrix")
        notes = [f"rebuilt exactly in {self.done} step{'s' * (self.done > 1)}"]
        if self._given:
            notes.append(f"stored matrices taken as given: {self._given}")
        if self._skipped:
            notes.append(f"search steps of another release taken by their results: {self._skipped}")
        return Replay(True, "; ".join(notes), self.done)

    def _carry_out(self, step: Recipe, parents: list[Code], name: str) -> Code:
        if step.operation == GIVEN:
            if step.matrix is None:
                raise ValueError("its matrix is missing")
            self._given += 1
            return step.matrix
        if step.operation == OPERATION:
            if not can_replay(step.arguments):
                if step.matrix is None:
                    raise _Undecided("replays only in the release that made it")
                self._skipped += 1
                return step.matrix
            (start,), work = parents, max(step.arguments["work"], 1)
            code = replay_run(start, step.arguments, lambda done: self._tick(name, done / work))
        elif step.operation in self._constructions:
            code = self._constructions[step.operation](*parents, **step.arguments)
        else:
            raise _Undecided("is unknown to this release")
        self.done += 1
        return code

    def _tick(self, name: str, fraction: float | None) -> None:
        if time.monotonic() > self._deadline:
            raise _Undecided("did not end within the time limit")
        if self._memory.is_full():
            raise _Undecided("did not fit in the memory limit")
        if self._progress:
            self._progress(name, fraction)
