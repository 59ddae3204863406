"""A stored code: its matrix, what is proved about it, and where it came from."""

from __future__ import annotations

import hashlib
import json
import math
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from triortho import __version__
from triortho._catalog.gates import stored_gate
from triortho._core.code import Code, code_from_rows
from triortho._core.errors import InputError
from triortho._core.gate import Gate
from triortho._core.gf2 import independent
from triortho._core.limits import check_count
from triortho._core.recipe import Recipe
from triortho._core.storage import Damaged, typed

_D_LOWER, _D_UPPER = attrgetter("d_lower"), attrgetter("d_upper")


@dataclass(frozen=True)
class Origin:
    """Where a result came from.

    Attributes:
        command: The command line or call that made it.
        method: The steps, in words.
        seed: The seed of the run, if it had one.
        version: The release of triortho that made it.
        parents: The ids (see `code_id`) of the codes it was built from.

    Example:
        >>> Origin(method="from the paper", seed=3).seed
        3
    """

    command: str = ""
    method: str = ""
    seed: int | None = None
    version: str = __version__
    parents: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.parents, (tuple, list)):
            raise InputError(f"an origin's parents must be a list of ids, not {self.parents!r}")
        object.__setattr__(self, "parents", tuple(self.parents))
        for text in (self.command, self.method, self.version, *self.parents):
            if not isinstance(text, str):
                raise InputError(f"an origin holds text and ids, not {text!r}")
        if self.seed is not None and type(self.seed) is not int:
            object.__setattr__(self, "seed", check_count("seed", self.seed, -(1 << 63)))

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Origin:
        return cls(
            fields.get("command", ""),
            fields.get("method", ""),
            fields.get("seed"),
            fields.get("version", ""),
            fields.get("parents", ()),
        )

    @classmethod
    def from_stored(cls, fields: dict[str, Any]) -> Origin:
        """The origin within a stored object, or `Damaged`."""
        try:
            return cls.from_json(typed(fields, "origin", dict))
        except InputError as error:
            raise Damaged(str(error)) from None

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "parents": list(self.parents)}


@dataclass(frozen=True)
class DistanceProof:
    """What one run of the verifier proved: d_lower <= d <= d_upper, the witness's weight."""

    method: str
    d_lower: int
    d_upper: int
    witness: tuple[int, ...]
    A_d: int | None

    @property
    def techniques(self) -> frozenset[str]:
        """The parts of `method`, such as "trellis + parity". Parity only ever helps another."""
        return frozenset(self.method.split(" + ")) - {"parity"} or frozenset({"parity"})

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "witness": list(self.witness)}


class ColumnOrder(NamedTuple):
    """An order of the columns, as numbers between spaces, and the live qubits that it needs."""

    live_qubits: int
    order: str

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(map(int, self.order.split()))


@dataclass(frozen=True, repr=False)
class Entry:
    """One verified code of a catalog. It stands for its matrix in every call that takes one.

    Attributes:
        id: Names this matrix in every catalog and release.
        rows: Output rows and check rows together. They are independent.
        proofs: What each method proved.
        origins: Where it came from; more than one only after a git merge.
        fingerprint: Equal for equivalent codes; empty if it was too costly.
        matrix: One line of 0 and 1 per row, output rows first.
        folder: The catalog that holds it.
        recipe_text, hint_text: The JSON of `recipe` and `hint`, which is parsed only on demand.
        gate_label: The label of `gate`; empty for separate T states.
        column_order: What `live_qubits` and `order` give.
        trusted: Whether every claim is sealed as unchanged since its proof, or was proved again.
        edited: Whether a claim was changed after it was sealed.
        d_lower: The proved least distance. Tables, records and plans count a code by this.
        d_upper: The weight of `witness`.

    Example:
        >>> import triortho
        >>> entry = triortho.shipped_catalog().best(k=1, d=3)
        >>> entry.label, entry.A_d, entry.live_qubits, triortho.verify(entry).d
        ('[[15,1,3]]', 35, 4, 3)
    """

    id: str
    n: int
    k: int
    rows: int
    proofs: tuple[DistanceProof, ...]
    origins: tuple[Origin, ...]
    fingerprint: str
    matrix: str
    folder: Path = field(compare=False)
    recipe_text: str = ""
    hint_text: str = ""
    gate_label: str = ""
    column_order: ColumnOrder | None = None
    trusted: bool = field(default=False, compare=False)
    edited: bool = field(default=False, compare=False)
    d_lower: int = field(init=False)
    d_upper: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "d_lower", max(map(_D_LOWER, self.proofs)))
        object.__setattr__(self, "d_upper", min(map(_D_UPPER, self.proofs)))

    @cached_property
    def code(self) -> Code:
        return _parse_matrix(self.matrix, self.k)

    @property
    def gate(self) -> Gate:
        """What the first k rows carry."""
        return stored_gate(self.gate_label, self.k)

    @property
    def live_qubits(self) -> int | None:
        """The qubits alive at once when the columns run in `order`; None if never counted."""
        return self.column_order.live_qubits if self.column_order else None

    @property
    def order(self) -> tuple[int, ...] | None:
        """The best order of the columns that was found. A better one may exist."""
        return self.column_order.columns if self.column_order else None

    @cached_property
    def recipe(self) -> Recipe | None:
        """The steps that make this very matrix, if they were stored."""
        if not self.recipe_text:
            return None
        try:
            return Recipe.from_json(_json_object(self.recipe_text, "recipe"))
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    @cached_property
    def hint(self) -> dict[str, Any] | None:
        """What helps the verifier to prove the distance. It checks a hint before it uses one."""
        return parse_hint(self.hint_text)

    @property
    def file(self) -> str:
        """Its file within the catalog."""
        return f"codes/{self.id}.txt"

    @property
    def path(self) -> Path:
        """The file, which every command reads as a plain matrix."""
        return self.folder / self.file

    @property
    def origin(self) -> Origin:
        return self.origins[0]

    @property
    def d(self) -> int | None:
        """The distance, or None if only an interval is proved."""
        return self.d_lower if self.d_lower == self.d_upper else None

    @property
    def witness(self) -> tuple[int, ...]:
        """The 0-based columns of an undetected fault of weight `d_upper`."""
        return min(self.proofs, key=_D_UPPER).witness

    @property
    def A_d(self) -> int | None:
        """The undetected faults of weight d that flip an output; None unless they were counted."""
        for proof in self.proofs:
            if proof.A_d is not None:
                return proof.A_d
        return None

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods that each proved `d_lower`. No two of them share a technique."""
        if len(self.proofs) == 1:
            return (self.proofs[0].method,)
        methods: list[str] = []
        used: set[str] = set()
        for proof in sorted(self.proofs, key=lambda proof: len(proof.techniques)):
            if proof.d_lower == self.d_lower and used.isdisjoint(proof.techniques):
                methods.append(proof.method)
                used |= proof.techniques
        return tuple(methods)

    @property
    def confirmed(self) -> bool:
        """Whether two different methods proved `d_lower`."""
        return len(self.methods) >= 2

    @property
    def label(self) -> str:
        """``[[n,k,d]]``, with ``>=`` before a distance that is only bounded; then a gate not T."""
        label = f"[[{self.n},{self.k},{'' if self.d else '>='}{self.d_lower}]]"
        return f"{label} {self.gate_label}" if self.gate_label else label

    def says_more_than(self, other: Entry) -> bool:
        """Whether this holds a claim, a recipe or a hint that `other`, the same matrix, lacks."""
        return (
            self.d_lower > other.d_lower
            or self.d_upper < other.d_upper
            or self.A_d not in (None, other.A_d)
            or (self.live_qubits or math.inf) < (other.live_qubits or math.inf)
            or bool(self.recipe_text) > bool(other.recipe_text)
            or bool(self.hint_text) > bool(other.hint_text)
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "n": self.n,
            "k": self.k,
            "d": self.d,
            "d_lower": self.d_lower,
            "d_upper": self.d_upper,
            "rows": self.rows,
            "A_d": self.A_d,
            "witness": list(self.witness),
            "methods": list(self.methods),
            "origin": self.origin.to_json(),
            "gate": self.gate_label or (f"{self.k}T" if self.k > 1 else "T"),
            "path": f"{self.folder}/{self.file}",
            "live_qubits": self.live_qubits,
            "trusted": self.trusted,
        }

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.code.__array__(dtype, copy)

    def __repr__(self) -> str:
        return f"<Entry {self.label} {self.id}>"


def parse_hint(text: str) -> dict[str, Any] | None:
    """None for a damaged hint too: a proof without it is only slower."""
    if not text:
        return None
    from triortho._verifier import read_hint

    try:
        read_hint(hint := _json_object(text, "hint"))
    except InputError:
        return None
    return hint


@lru_cache(maxsize=2)
def _parse_matrix(matrix: str, k: int) -> Code:
    """The copies of an entry that one call makes share a `Code`, and what that has worked out."""
    return code_from_rows(matrix.split(), k)


def _json_object(text: str, name: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(text), dict):
            return value
    raise InputError(f"the {name} is damaged")


def stored_form(code: Code) -> Code:
    """The matrix as a catalog keeps it: outputs first, and no check that depends on others."""
    return Code.of(code.output_rows, independent(code.even_rows), code.n)


def code_id(code: Code) -> str:
    """The id under which a catalog stores this matrix. It depends on the matrix alone."""
    stored = stored_form(code)
    return matrix_id(stored.to_text(), stored.n, stored.k, stored.num_rows)


def matrix_id(matrix: str, n: int, k: int, rows: int) -> str:
    return id_prefix(n, k, rows) + hashlib.sha256(matrix.encode()).hexdigest()[:12]


def id_prefix(n: int, k: int, rows: int) -> str:
    """What the ids of equivalent codes share."""
    return f"n{n}-k{k}-r{rows}-"
