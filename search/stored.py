"""Codes from before a run on their way in, and its finds on their way to a catalog or a file."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from triortho._core.code import Code
from triortho._core.errors import InputError
from triortho._core.gate import Gate
from triortho._formats import as_code, matrix_text
from triortho._verifier import verify
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.operations import tidy
from triortho.search.derived import holds, part_of, restricted, side_by_side, t_source
from triortho.search.goal import Cell, Goal
from triortho.search.result import Find

if TYPE_CHECKING:
    from triortho._catalog import Added, Catalog, Entry, Origin

_MEASURING_SECONDS, _LEAST_MEASURING_SECONDS = 5.0, 0.05
_MAX_BORROWED = 12
_BORROWED_LENGTH = 3  # times the shortest that fits
_USEFUL_LENGTH = 2  # times the published n


def known_code(code: Code, d: int, *history: str, gate: Gate | None = None) -> Candidate:
    """A caller's code, of proved distance d or more. What is made of it names it as a parent."""
    return replace(Candidate.given(code, d, *history, gate=gate), parents=(code,))


def stored_code(entry: Entry) -> Candidate:
    # The story goes along, since the parent itself may later be pruned.
    history = (entry.origin.method or f"catalog code {entry.id}").split("; ")
    candidate = known_code(entry.code, entry.d_lower, *history, gate=entry.gate)
    recipe = replace(candidate.recipe, arguments={"id": entry.id, **candidate.recipe.arguments})
    return replace(candidate, recipe=recipe, A_d=entry.A_d or math.inf, hint=entry.hint)


def known_codes(catalog: Catalog, seconds: float | None = None) -> list[Candidate]:
    """A catalog's codes of every gate, with what is sealed, or proved again within `seconds`."""
    if not catalog.exists():
        return []
    entries = catalog.proved_entries(gate="any", time_limit=seconds, workers=1)
    return [stored_code(entry) for entry in entries]


def shipped_codes(goal: Goal | None = None) -> list[Candidate]:
    """The shipped codes, but for those that are far too long to serve a search for short ones."""
    from triortho._catalog import SHIPPED, CatalogFolder, published_n

    published = published_n(d=goal.d, gate=goal.gate) if goal and goal.is_plain else None
    longest = _USEFUL_LENGTH * published if published else math.inf
    folder = CatalogFolder(SHIPPED)
    names = (name for name, n, _, _ in folder.shapes() if n <= longest)
    return [
        stored_code(entry) for entry in map(folder.entry, sorted(names)) if entry and entry.trusted
    ]


def as_candidates(matrices: Any, seconds: float) -> list[Candidate]:
    """A caller's matrices, one matrix alone or a catalog, each with the distance that it has.

    Measuring them takes a small part of the search's `seconds`.
    """
    if hasattr(matrices, "entries"):
        return known_codes(matrices, seconds / 4)
    alone = isinstance(matrices, Code) or getattr(matrices, "ndim", None) == 2
    listed = [matrices] if alone or hasattr(matrices, "code") else list(matrices)
    each = min(_MEASURING_SECONDS, max(seconds / 4 / max(len(listed), 1), _LEAST_MEASURING_SECONDS))
    return [item if isinstance(item, Candidate) else _measured(item, each) for item in listed]


def fitted(start: Candidate, gate: Gate) -> Candidate:
    """A caller's start with this gate: a part of it or of several copies, or their restriction."""
    if start.gate.is_separate_t and not gate.is_separate_t:
        return restricted(fitted(start, t_source(Cell(gate, start.d)).gate), gate)
    pairs = list(zip(gate.counts or (1,), start.gate.counts or (0,), strict=False))
    if start.gate != gate and any(wanted and not held for wanted, held in pairs):
        raise InputError(f"a start for {gate} needs that gate or T outputs, not {start.gate}")
    copies = max((-(-wanted // held) for wanted, held in pairs if held), default=1)
    return part_of(side_by_side(*[start] * max(copies, 1)), gate)


def borrowed(codes: Sequence[Candidate], goal: Goal) -> list[Candidate]:
    """Codes of larger cells as codes for a goal that is not the length, which the pool misses."""
    if goal.minimize == "n" and goal.max_rows is None:
        return []
    fitting = [c for c in codes if c.d >= goal.d and holds(c.gate, goal.gate)]
    longest = goal.max_n or _BORROWED_LENGTH * min((c.n for c in fitting), default=0)
    fitting = [c for c in fitting if c.n <= longest]
    fitting.sort(key=lambda c: (c.code.num_rows - c.k, c.n))
    return [_at_distance(part_of(code, goal.gate), goal.d) for code in fitting[:_MAX_BORROWED]]


def _at_distance(code: Candidate, d: int) -> Candidate:
    return replace(code, d=d, A_d=0) if code.d > d else code


def origin_of(find: Find, command: str, seed: int | None) -> Origin:
    from triortho._catalog import Origin, code_id

    parents = tuple(code_id(parent) for parent in find.parents)
    return Origin(command=command, method=find.method, seed=seed, parents=parents)


def store_find(catalog: Catalog, find: Find, command: str, seed: int | None) -> Added:
    return catalog.add(find.code, **_admission(find, command, seed))


def store_if_best(
    catalog: Catalog, find: Find, command: str, seed: int, replaceable: Collection[str]
) -> Added | None:
    """Store a code unless one as short is there, in place of the `replaceable` ids it beats."""
    admission = _admission(find, command, seed)
    return catalog.add_if_best(find.code, by=("n",), prune=replaceable, **admission)


def _admission(find: Find, command: str, seed: int | None) -> dict[str, Any]:
    made_by = {"origin": origin_of(find, command, seed), "recipe": find.recipe}
    return {**made_by, "hint": find.hint, "proof": find.verification, "workers": 1}


def find_text(find: Find, command: str, seed: int | None) -> str:
    """The file of a find: the matrix, under comments that say how it was made."""
    facts = {
        "origin": origin_of(find, command, seed).to_json(),
        "recipe": find.recipe and find.recipe.to_json(),
        "hint": find.hint,
    }
    return matrix_text(find.code, [{key: fact} for key, fact in facts.items() if fact])


def _measured(matrix: Any, seconds: float) -> Candidate:
    code = as_code(matrix)
    report = verify(code, time_limit=seconds, workers=1, count_words=False)
    if report.violation:
        rows = ", ".join(map(str, report.violation))
        raise InputError(f"a starting matrix is not triorthogonal: rows {rows} overlap oddly")
    if not code.k:
        raise InputError("a starting matrix has no odd row, so no output")
    if not report.d_lower:
        raise InputError(f"a starting matrix of {code.n} columns is too large to check in the time")
    given = known_code(as_code(code, gate=code.claimed_gate), report.d_lower)
    tidied = made(tidy, [given], given.d, "", gate=given.gate)
    return tidied if tidied.n < given.n else given
