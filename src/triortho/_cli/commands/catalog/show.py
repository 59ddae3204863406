"""``triortho catalog show`` and ``replay``: one stored code."""

import argparse
import json
from collections.abc import Iterator

from triortho._catalog import Entry, comparisons, one_line
from triortho._cli.commands.catalog.choice import named_entry
from triortho._cli.commands.catalog.read import entry_json
from triortho._cli.output import ANSWERED, NEGATIVE, print_json, run_and_report, write_output
from triortho._core.limits import parse_memory
from triortho._core.recipe import Recipe
from triortho._formats import matrix_text

_NO_RECIPE = "none was stored with this code, so it cannot be replayed"
_MAX_ARGUMENT_LENGTH = 60


def run_show(args: argparse.Namespace) -> int:
    entry = named_entry(args)
    if args.json:
        recipe = entry.recipe.to_json() if entry.recipe else None
        more = {"recipe": recipe, "hint": entry.hint, "order": entry.order}
        print_json({**entry_json(entry), **more, "matrix": entry.matrix.split()})
        return ANSWERED
    # As comments, so that the whole output reads as a matrix.
    hint = [{"hint": entry.hint}] if entry.hint else []
    write_output(None, matrix_text(entry.code, [*map(one_line, _facts(entry)), *hint]))
    return ANSWERED


def run_replay(args: argparse.Namespace) -> int:
    from triortho.search.replay import Replay, replay

    entry, memory = named_entry(args), parse_memory(args.max_memory)

    def lines(result: Replay) -> list[str]:
        verdict = {True: "replayed", False: "not reproduced", None: "not replayed"}[result.replayed]
        return [one_line(f"{entry.label} {entry.id}: {verdict}: {result.reason}")]

    return run_and_report(
        args,
        lambda progress: replay(entry, time_limit=args.time, max_memory=memory, progress=progress),
        lines,
        status=lambda result: NEGATIVE if result.replayed is False else ANSWERED,
    )


def _facts(entry: Entry) -> Iterator[str]:
    yield f"{entry.label} {entry.id}, {entry.rows} rows, in {entry.path}"
    yield from comparisons(entry)
    yield f"d >= {entry.d_lower} proved by: {'; '.join(entry.methods)}"
    yield f"a fault of weight {entry.d_upper} on the columns {list(entry.witness)}"
    if entry.A_d:
        yield f"A_d: {entry.A_d}"
    if entry.live_qubits:
        yield f"live qubits: {entry.live_qubits}, in the order that --json gives"
    for origin in entry.origins:
        for name, value in origin.to_json().items():
            if value not in ("", None, []):
                yield f"{name}: {' '.join(value) if isinstance(value, list) else value}"
    yield "recipe:" if entry.recipe else f"recipe: {_NO_RECIPE}"
    yield from _steps(entry.recipe) if entry.recipe else ()


def _steps(recipe: Recipe) -> Iterator[str]:
    numbers = {step: number for number, step in enumerate(recipe.steps(), 1)}
    for step, number in numbers.items():
        words = [f"step {numbers[parent]}" for parent in step.parents]
        for name, value in step.arguments.items():
            text = json.dumps(value)
            words.append(f"{name}={text if len(text) <= _MAX_ARGUMENT_LENGTH else '...'}")
        result = f" gives {step.label}" if step.label else ""
        yield f"  step {number}: {step.operation}({', '.join(words)}){result}"
