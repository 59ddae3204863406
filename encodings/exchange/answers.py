"""The answer files that outside solvers write, back to a verified matrix."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from triortho._core.code import Code
from triortho._core.errors import InputError, VerificationError
from triortho._core.gate import Gate
from triortho._core.limits import DEFAULT_MAX_MEMORY, Progress, check_count
from triortho._formats import tidy
from triortho._verifier import Unproved, Verification, certify
from triortho.encodings.problem import Problem

_NO_SOLUTION = re.compile(r"\b(unsat|unsatisfiable|infeasible|integer empty)\b", re.IGNORECASE)
_NO_ANSWER = re.compile(
    r"\b(unknown|indet|indeterminate|no solution|no integer|undefined|limit|stopped|interrupt)",
    re.I,
)
_ONLY_A_RELAXATION = re.compile(r"no integer solution", re.IGNORECASE)
_STATUS_LINE = re.compile(
    r"s |(c |solution |model )?status *:|unsat|(integer )?infeasible|indet|(c )?unknown$"
    r"|(result - )?stopped on "  # CBC.
    r"|status {2,}[a-z]|\w+ limit reached$|interrupted by ",  # HiGHS.
    re.IGNORECASE,
)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_VALUE_LINES = [
    re.compile(pattern)
    for pattern in (
        # Gurobi, SCIP and HiGHS; CBC and GLPK with an index in front.
        r"(?:\*\*\s+)?(?:\d+\s+)?x(?P<x>\d{1,12})[\s,;=]+(?:\*\s+)?(?P<value>[^\s,;]+)",
        r'<variable name="x(?P<x>\d{1,12})".* value="(?P<value>[^"]*)"',  # CPLEX.
        r"\d+(?:\s+\S+){2}\s+(?P<value>\S+)\s+Integer\s+x(?P<x>\d{1,12})$",  # HiGHS, as a table.
        r"j\s+(?P<x>\d{1,12})\s+(?P<value>\S+)$",  # GLPK's raw form.
    )
]
_END_OF_VALUES = re.compile(r"# (Dual solution|Basis)", re.IGNORECASE)
_TOLERANCE = 1e-4


@dataclass(frozen=True, repr=False)
class Decoded:
    """A verified matrix, or the reason why the answer gives none.

    An outside solver's "unsatisfiable" cannot be checked from its answer, so it is only a reason.
    """

    code: Code | None = None
    verification: Verification | None = None
    reason: str | None = None

    def __str__(self) -> str:
        if not (self.code and self.verification):
            return f"no code: {self.reason}"
        return f"[[{self.code.n},{self.code.k},{self.verification.d}]], {self.code.num_rows} rows"

    def __repr__(self) -> str:
        return f"<Decoded {self}>"

    def to_json(self) -> dict[str, Any]:
        code, report = self.code, self.verification
        return {
            "found": code is not None,
            "n": code.n if code else None,
            "gate": code.claimed_gate.label if code else None,
            "k": code.k if code else None,
            "d": report.d if report else None,
            "rows": code.num_rows if code else None,
            "matrix": code.to_rows() if code else None,
            "reason": self.reason,
        }


def decode(
    answer: str,
    k: int | None = None,
    rows: int | None = None,
    d: int = 2,
    *,
    gate: Gate | str | None = None,
    max_n: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Progress | None = None,
) -> Decoded:
    """Read a solver's answer to the file that `encode` wrote for the same gate, rows and d.

    The limits are the verifier's.

    Example:
        >>> import triortho
        >>> triortho.decode("v 8 9 10 11 12 13 14 15 0", gate="CCZ", rows=4)
        <Decoded [[8,3,2]], 4 rows>
    """
    problem = Problem.asked(k, gate, rows, d)
    problem.require_room_for_outputs()
    max_n = None if max_n is None else check_count("max_n", max_n, 1)
    lines = [(number, line.strip()) for number, line in enumerate(tidy(answer).splitlines(), 1)]
    statuses = [line for _, line in lines if _STATUS_LINE.match(line)]
    # Some solvers print the values of a relaxation after "infeasible" or a time-out; others, after
    # a solution, go on to say that there is no further one.
    if statuses and _NO_SOLUTION.search(statuses[0]):
        return Decoded(reason="the solver says that there is no solution; this was not checked")
    relaxed = statuses and _ONLY_A_RELAXATION.search(statuses[-1])
    true = None if relaxed else _true_variables(lines)
    if statuses and _NO_ANSWER.search(statuses[-1]) and not true:
        return Decoded(reason="the solver gave no solution and proved nothing")
    if true is None:
        raise InputError("the answer holds no values: expected 'v' lines, or lines like 'x17 1'")
    code = problem.to_code(x for x in true if x < 1 << problem.fixed_rows)
    try:
        verification = certify(
            code,
            gate=problem.gate,
            d=d,
            time_limit=time_limit,
            workers=workers,
            max_memory=max_memory,
            progress=progress,
        )
    except Unproved as error:
        return Decoded(reason=f"the answer could not be verified within the limits: {error}")
    except VerificationError as error:
        return Decoded(reason=f"the answer does not solve {problem}: {error}")
    if max_n is not None and code.n > max_n:
        return Decoded(reason=f"the answer has {code.n} columns, more than {max_n}")
    return Decoded(code, verification)


def _true_variables(lines: list[tuple[int, str]]) -> set[int] | None:
    """Those of the last solution in the file; None if there is none."""
    values: dict[int, bool] = {}
    for variable, value in _assignments(lines):
        if variable in values and variable == next(iter(values)):
            values = {}
        values[variable] = value
    return {x for x, value in values.items() if value} if values else None


def _assignments(lines: list[tuple[int, str]]) -> Iterator[tuple[int, bool]]:
    tagged = [(number, line.split()[1:]) for number, line in lines if re.match(r"v\s", line)]
    named = list(_named_values(lines))
    if not tagged and not named:
        # MiniSat's form: bare literals.
        bare = re.compile(r"(-?x?\d+\s+)*-?x?\d+")
        tagged = [(number, line.split()) for number, line in lines if bare.fullmatch(line)]
    if not tagged:
        yield from named
    for number, words in tagged:
        # The MaxSAT Evaluation's form: one digit for each variable.
        if len(words) == 1 and re.fullmatch(r"[01]{7,}", words[0]):
            yield from ((x, digit == "1") for x, digit in enumerate(words[0], 1))
            continue
        for word in words:
            literal = re.fullmatch(r"([-~]?)x?(\d{1,12})", word)
            if not literal:
                raise InputError(f"line {number} of the answer: {word[:20]!r} is not a literal")
            if int(literal[2]):
                yield int(literal[2]), not literal[1]


def _named_values(lines: list[tuple[int, str]]) -> Iterator[tuple[int, bool]]:
    for number, line in lines:
        if _END_OF_VALUES.match(line):
            return
        match = next(filter(None, (pattern.match(line) for pattern in _VALUE_LINES)), None)
        if not match or re.fullmatch(r"-?x\d+", match["value"]):
            continue
        if not re.fullmatch(_NUMBER, match["value"]) or not _is_whole(float(match["value"])):
            raise InputError(
                f"line {number} of the answer: x{match['x']} is {match['value'][:20]!r}, "
                "not a whole number"
            )
        yield int(match["x"]), float(match["value"]) > 0.5


def _is_whole(value: float) -> bool:
    return min(value % 1, -value % 1) <= _TOLERANCE
