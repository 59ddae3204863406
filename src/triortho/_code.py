"""The matrix type that every other part passes around."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from triortho._errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, repr=False)
class Code:
    """A binary matrix whose odd rows are the outputs, wherever they stand.

    A `Code` claims nothing: `verify` says whether it is triorthogonal and what its distance is.

    Attributes:
        bit_rows: One integer per row; bit j is the entry in column j.
        n: The number of columns.
    """

    bit_rows: tuple[int, ...]
    n: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "bit_rows", tuple(self.bit_rows))
        for index, row in enumerate(self.bit_rows):
            if row < 0 or row >> self.n:
                raise InputError(f"row {index} does not fit in {self.n} columns")

    @classmethod
    def from_bit_columns(cls, columns: Iterable[int], num_rows: int) -> Code:
        """Build a matrix from one integer per column; bit i is the entry in row i."""
        packed = tuple(columns)
        if any(column < 0 or column >> num_rows for column in packed):
            raise InputError(f"a column does not fit in {num_rows} rows")
        return cls(_transpose(packed, num_rows), len(packed))

    @property
    def num_rows(self) -> int:
        """Output rows and even rows together."""
        return len(self.bit_rows)

    @cached_property
    def output_rows(self) -> tuple[int, ...]:
        """The odd rows: the paper's G1."""
        return tuple(row for row in self.bit_rows if row.bit_count() % 2)

    @cached_property
    def even_rows(self) -> tuple[int, ...]:
        """The even rows: the paper's G0."""
        return tuple(row for row in self.bit_rows if not row.bit_count() % 2)

    @property
    def k(self) -> int:
        """The number of outputs."""
        return len(self.output_rows)

    @cached_property
    def bit_columns(self) -> tuple[int, ...]:
        """One integer per column, with the outputs in the low k bits and the even rows above."""
        return _transpose(self.output_rows + self.even_rows, self.n)

    def to_text(self) -> str:
        """One line of 0 and 1 per row, output rows first."""
        return "".join(_digits(row, self.n) + "\n" for row in self.output_rows + self.even_rows)

    def to_numpy(self) -> NDArray[np.uint8]:
        """The matrix as an array of 0 and 1, output rows first."""
        import numpy as np

        digits = np.frombuffer(self.to_text().replace("\n", "").encode(), dtype=np.uint8)
        return (digits & 1).astype(np.uint8).reshape(self.num_rows, self.n)

    def __repr__(self) -> str:
        return f"<Code n={self.n} k={self.k} rows={self.num_rows}>"


def code_from_rows(rows: Iterable[str]) -> Code:
    """The matrix of these lines of 0 and 1. Users' text goes through `parse_code` instead."""
    lines = list(rows)
    return Code(tuple(int(line[::-1], 2) for line in lines), len(lines[0]))


def _digits(value: int, width: int) -> str:
    return format(value, f"0{width}b")[::-1] if width else ""


def _transpose(vectors: Sequence[int], width: int) -> tuple[int, ...]:
    if not vectors:
        return (0,) * width
    digits = "".join(_digits(vector, width) for vector in reversed(vectors))
    return tuple(int(digits[j::width], 2) for j in range(width))
