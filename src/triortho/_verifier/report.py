"""What the verifier returns."""

from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Verification:
    """What is proved about one matrix. Rows and columns count from 0, as they were given.

    The distance fields are None unless the matrix is triorthogonal and has an output.

    Attributes:
        triorthogonal: Whether every two and every three rows overlap evenly.
        k: The number of odd rows, which are the outputs.
        rows: The number of rows, dependent ones included.
        violation: Two or three rows whose overlap is odd.
        d: The Z-distance; None unless it is proved.
        d_lower: A proved lower bound on d.
        d_upper: The weight of `witness`.
        witness: The columns of a fault that passes every even row and flips an output.
        A_d: The number of such faults of weight d; None unless they were counted.
        method: What `d_lower` rests on, in words.
        A_d_per_output: How many of those faults flip each output.
        triply_even: Whether every sum of even rows has a weight that is a multiple of 8.
        dependent_rows: The even rows that are sums of earlier even rows.
        zero_columns: The columns with no 1.
        repeated_columns: The groups of equal columns, apart from the zero ones.
        num_parts: The direct summands of the even rows that hold an undetected fault.
        claim: The verdict on the claim, if one was given.
    """

    triorthogonal: bool
    n: int
    k: int
    rows: int
    violation: tuple[int, ...] | None = None
    d: int | None = None
    d_lower: int | None = None
    d_upper: int | None = None
    witness: tuple[int, ...] | None = None
    A_d: int | None = None
    method: str | None = None
    A_d_per_output: tuple[int, ...] | None = None
    triply_even: bool | None = None
    dependent_rows: tuple[int, ...] = ()
    zero_columns: tuple[int, ...] = ()
    repeated_columns: tuple[tuple[int, ...], ...] = ()
    num_parts: int | None = None
    claim: Literal["holds", "refuted", "undecided"] | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Confirmation:
    """The methods that each proved the same distance, each on its own.

    Attributes:
        d: The Z-distance; None if no method finished.
        witness: The lightest fault found.
        methods: Their names, as `verify` takes them.
    """

    d: int | None
    witness: tuple[int, ...]
    methods: tuple[str, ...]

    @property
    def confirmed(self) -> bool:
        return len(self.methods) >= 2


@dataclass(frozen=True)
class XDistance:
    """What is proved about the X-distance.

    Attributes:
        d_x: None unless it is proved.
        witness: The columns of a sum of rows, of weight `upper`, that includes an output row.
    """

    d_x: int | None
    lower: int
    upper: int
    witness: tuple[int, ...]
    method: str
