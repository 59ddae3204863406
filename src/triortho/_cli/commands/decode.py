"""``triortho decode``: an outside solver's answer, as a verified matrix."""

import argparse
import sys
import time
from typing import Any

from triortho._cli import flags, output
from triortho._cli.problem_flags import add_problem_flags
from triortho._cli.reading import Source, content_of, is_small, open_source
from triortho._cli.run_limits import command_deadline, limits_left
from triortho._core.bounded import call_in_child
from triortho._core.deadline import OutOfTime
from triortho._core.errors import InputError
from triortho._formats import decode_text, matrix_text, naming, read_start, unpacked
from triortho.encodings.exchange.answers import Decoded, decode
from triortho.encodings.exchange.export import read_header
from triortho.encodings.problem import Problem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem", nargs="?", metavar="PROBLEM", help="the file from encode (or give -k and --rows)"
    )
    parser.add_argument("answer", metavar="ANSWER", help="the solver's output or solution file")
    add_problem_flags(parser, required=False)
    flags.add_time_flag(parser, "for reading and verifying together", None)
    flags.add_memory_flag(parser)
    flags.add_workers_flag(parser)
    flags.add_output_flag(parser)
    flags.add_json_flag(parser)


def run(args: argparse.Namespace) -> int:
    output.check_writable(args.output)
    problem, max_n = _problem(args)
    decoded = _within_limits(problem, args.max_n or max_n, args)
    code, to_file = decoded.code, args.output not in (None, "-")
    if args.json:
        output.print_json(decoded.to_json())
    elif code:
        print(f"# verified {decoded}")
    else:
        print(f"triortho: {decoded.reason}", file=sys.stderr)
    if code and (to_file or not args.json):
        output.write_output(args.output, matrix_text(code))
    return output.ANSWERED if code else output.NEGATIVE


def _within_limits(problem: Problem, max_n: int | None, args: argparse.Namespace) -> Decoded:
    """A solver's log may be of any length, so a long answer is read in a child."""
    deadline = command_deadline(args)
    source = open_source(args.answer, deadline)
    options = {"gate": problem.gate, "rows": problem.rows, "d": problem.d, "max_n": max_n}
    options |= {"workers": args.workers, **limits_left(args)}
    with output.progress_display() as progress:
        if is_small(source):
            return _decode(None, args.answer, source, options | {"progress": progress})
        try:
            decoded: Decoded = call_in_child(
                f"{__name__}:_decode",
                *(args.answer, source, options | {"max_memory": deadline.max_memory // 2}),
                deadline=time.monotonic() + deadline.seconds_left,
                max_memory=deadline.max_memory * 3 // 4,
                progress=progress,
                doing="reading the answer",
            )
        except OutOfTime as stop:
            return Decoded(reason=f"the time ran out while {stop}")
        except MemoryError:
            raise deadline.too_little_memory("reading the answer") from None
    return decoded


def _decode(send: object, name: str, source: Source, options: dict[str, Any]) -> Decoded:
    with naming(name):
        answer = decode_text(unpacked(content_of(source)))
    return decode(answer, **options)


def _problem(args: argparse.Namespace) -> tuple[Problem, int | None]:
    if args.problem is None:
        if (args.k is None and args.gate is None) or args.rows is None:
            raise InputError("give the file from encode before the answer, or -k and --rows")
        return Problem.asked(args.k, args.gate, args.rows, 2 if args.d is None else args.d), None
    header = read_header(read_start(args.problem))
    if header is None:
        raise InputError(f"{args.problem} was not written by encode; it comes before the answer")
    problem = header[0]
    for name, value in (("k", problem.k), ("rows", problem.rows), ("d", problem.d)):
        if getattr(args, name) not in (None, value):
            raise InputError(f"{args.problem} has {name}={value}, not {getattr(args, name)}")
    if (args.k or args.gate) and (wanted := flags.wanted_gate(args)) != problem.gate:
        raise InputError(f"{args.problem} has the gate {problem.gate}, not {wanted}")
    return header
