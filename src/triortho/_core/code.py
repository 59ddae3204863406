"""The matrix type that every other part passes around."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from triortho._core.errors import InputError
from triortho._core.gate import Gate
from triortho._core.overlap_form import carried_gate

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MIRROR = ((7, b"\xaa\0" * 4), (14, b"\xcc\xcc\0\0" * 2), (28, b"\xf0" * 4 + b"\0" * 4))


@dataclass(frozen=True, repr=False, init=False)
class Code:
    """A binary matrix, and which of its rows are the outputs. The other rows are the checks.

    A `Code` proves nothing: `verify` says whether it is triorthogonal and what its distance is.

    Attributes:
        bit_rows: One integer per row; bit j is the entry in column j.
        n: The number of columns.
        outputs: The numbers of the output rows. Left out, they are the odd rows.

    Example:
        >>> Code((0b011, 0b111), 3).outputs
        (1,)
    """

    bit_rows: tuple[int, ...]
    n: int
    outputs: tuple[int, ...]

    def __init__(
        self, bit_rows: Iterable[int], n: int, outputs: Iterable[int] | None = None
    ) -> None:
        rows = tuple(bit_rows)
        for index, row in enumerate(rows):
            if row < 0 or row >> n:
                raise InputError(f"row {index} does not fit in {n} columns")
        chosen = _odd_rows(rows) if outputs is None else tuple(outputs)
        if outputs is not None and len(set(chosen) & set(range(len(rows)))) < len(chosen):
            raise InputError(f"the outputs must be different row numbers below {len(rows)}")
        object.__setattr__(self, "bit_rows", rows)
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "outputs", chosen)

    @classmethod
    def of(cls, outputs: Iterable[int], checks: Iterable[int], n: int) -> Code:
        """Build a matrix from its output rows and its check rows."""
        first = tuple(outputs)
        return cls((*first, *checks), n, range(len(first)))

    @classmethod
    def from_bit_columns(cls, columns: Iterable[int], num_rows: int, k: int | None = None) -> Code:
        """Build a matrix from one integer per column; bit i is the entry in row i.

        The first k rows are the outputs. Without k, the odd rows are.
        """
        packed = tuple(columns)
        if any(column < 0 or column >> num_rows for column in packed):
            raise InputError(f"a column does not fit in {num_rows} rows")
        return cls(transpose(packed, num_rows), len(packed), None if k is None else range(k))

    @property
    def num_rows(self) -> int:
        """Output rows and even rows together."""
        return len(self.bit_rows)

    @cached_property
    def output_rows(self) -> tuple[int, ...]:
        """The outputs: the paper's G1."""
        return tuple(self.bit_rows[index] for index in self.outputs)

    @cached_property
    def even_rows(self) -> tuple[int, ...]:
        """The checks: the paper's G0."""
        outputs = set(self.outputs)
        return tuple(row for index, row in enumerate(self.bit_rows) if index not in outputs)

    @property
    def k(self) -> int:
        """The number of outputs."""
        return len(self.outputs)

    @cached_property
    def gate(self) -> Gate:
        """The odd overlaps among the output rows. Finding them may take k^3 / 6 steps."""
        return carried_gate(self.output_rows)

    @cached_property
    def claimed_gate(self) -> Gate:
        """The gate that this matrix is judged by, unless a caller names one.

        If the outputs are just the odd rows, it is separate T states, as in the paper. Every other
        gate has a basis with an even output, and is held in such a basis.
        """
        is_plain = tuple(sorted(self.outputs)) == _odd_rows(self.bit_rows)
        return Gate.t(self.k) if is_plain else self.gate

    @cached_property
    def bit_columns(self) -> tuple[int, ...]:
        """One integer per column, with the outputs in the low k bits and the even rows above."""
        return transpose(self.output_rows + self.even_rows, self.n)

    def to_rows(self) -> list[str]:
        """One string of 0 and 1 per row, output rows first."""
        return [_digits(row, self.n) for row in self.output_rows + self.even_rows]

    def to_text(self) -> str:
        """One line of 0 and 1 per row, output rows first."""
        return "".join(row + "\n" for row in self.to_rows())

    def to_numpy(self) -> NDArray[np.uint8]:
        """The matrix as an array of 0 and 1, output rows first."""
        import numpy as np

        digits = np.frombuffer("".join(self.to_rows()).encode(), dtype=np.uint8)
        return (digits & 1).astype(np.uint8).reshape(self.num_rows, self.n)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.to_numpy().astype(dtype or "uint8", copy=False)

    def __repr__(self) -> str:
        return f"<Code n={self.n} k={self.k} rows={self.num_rows}>"


def code_from_rows(rows: Iterable[str], k: int | None = None) -> Code:
    """The inverse of `Code.to_rows`. Users' text goes through `parse_code` instead.

    The first k rows are the outputs. Without k, the odd rows are.
    """
    lines = list(rows)
    outputs = None if k is None else range(k)
    return Code((int(line[::-1], 2) for line in lines), len(lines[0]), outputs)


def _odd_rows(rows: Sequence[int]) -> tuple[int, ...]:
    return tuple(index for index, row in enumerate(rows) if row.bit_count() & 1)


def _digits(value: int, width: int) -> str:
    return format(value, f"0{width}b")[::-1] if width else ""


def transpose(vectors: Sequence[int], width: int) -> tuple[int, ...]:
    """Rows to columns, or columns to rows."""
    stride, height = (width + 7) // 8, (len(vectors) + 7) // 8 * 8
    rows = b"".join([vector.to_bytes(stride, "little") for vector in vectors])
    rows = rows.ljust(stride * height, b"\0")
    # Each 8 bytes are now a square of 8 x 8 bits, and three swaps mirror all squares at once.
    squares = int.from_bytes(b"".join([rows[at::stride] for at in range(stride)]), "little")
    for shift, mask in _MIRROR:
        moved = (squares ^ squares >> shift) & int.from_bytes(mask * (len(rows) // 8), "little")
        squares ^= moved | moved << shift
    data = squares.to_bytes(len(rows), "little")
    columns = (data[j // 8 * height + j % 8 : (j // 8 + 1) * height : 8] for j in range(width))
    return tuple([int.from_bytes(column, "little") for column in columns])
