"""Parents by name: the even rows that a search for punctures or outputs starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from random import Random

from triortho._core.code import Code
from triortho._core.errors import InputError
from triortho._core.limits import check_count
from triortho.search.algebraic.outputs import OutputSearch
from triortho.search.arguments import whole_number
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.four_blocks import four_blocks, projective_points
from triortho.search.constructions.monomials import (
    Grid,
    monomial_code,
    parse_monomials,
    reed_muller,
)
from triortho.search.constructions.operations import with_parity_check
from triortho.search.constructions.weighted import weighted_reed_muller

_MAX_FOUR_BLOCK_DIMENSION = 5


@dataclass(frozen=True, eq=False)
class Parent:
    """A triorthogonal code of even rows, and where its outputs come from.

    Attributes:
        name: As `named_parent` and the ``build`` command take it.
        n: Its columns.
        reach: For each distance, how many outputs a search of seconds has found. It only decides
            which parent is tried first, and for how long.
        outputs: The classes of monomials among whose rows the outputs are sought. Without any,
            the outputs come from punctures.
        symmetry: A multiplier and one shift for each axis, under which the outputs are orbits.
        slack: By about what factor contractions may shorten its codes.
    """

    name: str
    n: int
    reach: Mapping[int, int] = field(default_factory=dict)
    outputs: str = ""
    symmetry: tuple[int, ...] = ()
    slack: float = 0.0

    @cached_property
    def candidate(self) -> Candidate:
        parent = _monomial_rows(self.name) if self.outputs else named_parent(self.name)
        if parent is None:
            raise InputError(f"there is no parent named {self.name!r}")
        return parent

    @property
    def code(self) -> Code:
        return self.candidate.code

    @property
    def grid(self) -> Grid | None:
        return Grid(_shape(self.name)) if self.name.startswith("monomial:") else None

    def output_search(self, d: int, rng: Random, budget: Budget) -> OutputSearch:
        """A fresh search among the listed `outputs`."""
        grid = Grid(_shape(self.name))
        rows = grid.code(parse_monomials(self.outputs, grid.shape)).bit_rows
        symmetry = grid.permutation(self.symmetry[0], self.symmetry[1:]) if self.symmetry else []
        return OutputSearch(self.code, d, rng, budget, rows=rows, symmetry=symmetry)

    def length(self, k: int) -> int:
        """The columns of a code with k outputs, before any contraction."""
        return self.n if self.outputs else self.n - k

    def most_outputs(self, d: int) -> int:
        return max((k for e, k in self.reach.items() if e >= d), default=0)


def named_parent(spec: str) -> Candidate | None:
    """The parent of this name; None for any other text.

    The names are ``rm:R,M``, ``wrm:WEIGHTS[:FOLDS]``, ``monomial:SHAPE:MONOMIALS`` and
    ``four-block:M``.
    """
    family, colon, rest = spec.partition(":")
    match family + colon:
        case "rm:":
            r, _, m = rest.partition(",")
            degree, bits = whole_number("R in rm:R,M", r), whole_number("M in rm:R,M", m)
            return made(reed_muller, (), 0, spec, degree=degree, bits=bits)
        case "wrm:":
            listed, _, letters = rest.partition(":")
            weights = [whole_number("a weight", weight) for weight in listed.split(",")]
            folds = letters.split("/") if letters else []
            return made(weighted_reed_muller, (), 0, spec, weights=weights, folds=folds)
        case "monomial:":
            return made(with_parity_check, [_monomial_rows(spec)], 0, "")
        case "four-block:":
            what = "M in four-block:M"
            dimension = check_count(what, whole_number(what, rest), 2, _MAX_FOUR_BLOCK_DIMENSION)
            return made(four_blocks, (), 0, spec, points=projective_points(dimension))
    return None


def reed_muller_degree(spec: object) -> int | None:
    """The R of a name ``rm:R,M`` that `named_parent` takes; None for anything else."""
    if not isinstance(spec, str) or not spec.startswith("rm:"):
        return None
    return whole_number("R in rm:R,M", spec[3:].partition(",")[0])


def _shape(spec: str) -> list[int]:
    return [whole_number("the size of an axis", size) for size in spec.split(":")[1].split("x")]


def _monomial_rows(spec: str) -> Candidate:
    monomials = spec.partition(":")[2].partition(":")[2]
    return made(monomial_code, (), 0, spec, shape=_shape(spec), monomials=monomials)
