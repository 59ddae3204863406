"""Ways to make one triorthogonal matrix from others. None of them checks its result."""

from collections import Counter
from collections.abc import Iterable, Sequence

from triortho._core.code import Code
from triortho._core.errors import InputError
from triortho._core.gf2 import Basis, combine, independent
from triortho._core.limits import check_count
from triortho._core.recipe import unpack_row
from triortho.search.constructions.registry import construction


@construction("sum")
def direct_sum(*codes: Code) -> Code:
    """The codes side by side: n and k add, and the distance is the least of theirs."""
    if not codes:
        raise InputError("a direct sum needs at least one code")
    outputs: list[int] = []
    evens: list[int] = []
    offset = 0
    for code in codes:
        outputs += (row << offset for row in code.output_rows)
        evens += (row << offset for row in code.even_rows)
        offset += code.n
    return Code.of(outputs, evens, offset)


@construction("keep")
def drop_outputs(code: Code, keep: int | Iterable[int]) -> Code:
    """Keep the first `keep` outputs, or the ones listed. The distance does not fall."""
    if isinstance(keep, Iterable):
        chosen = [check_count("an output's number", index, 0, code.k - 1) for index in keep]
        if not chosen or len(set(chosen)) < len(chosen):
            raise InputError("list at least one output to keep, and none twice")
    else:
        chosen = list(range(check_count("the number of outputs to keep", keep, 1, code.k)))
    return tidy(Code.of((code.output_rows[i] for i in chosen), code.even_rows, code.n))


@construction("shorten")
def shorten(code: Code, column: int) -> Code:
    """Clear one column with an even row and delete both: [[n,k,d]] gives [[n-1,k,>=d-1]]."""
    column = check_count("the column", column, 0, code.n - 1)
    direction = code.bit_columns[column]
    if not direction >> code.k:
        raise InputError(f"no even row has a 1 in column {column}")
    return tidy(Code.from_bit_columns(_modulo(code.bit_columns, direction), code.num_rows, code.k))


@construction("contract")
def contract(code: Code, i: int, j: int) -> Code:
    """Give up an even row to make two columns equal, and cancel them. The distance may fall."""
    return contract_in_turn(code, [((), i, j)])


@construction("puncture")
def puncture(parent: Code, columns: Sequence[int]) -> Code:
    """Bring the even rows to the identity on `columns` and delete these: one new output each."""
    chosen = [check_count("the column", column, 0, parent.n - 1) for column in columns]
    if len(set(chosen)) < len(chosen):
        raise InputError("a column cannot be punctured twice")
    outputs, evens = list(parent.output_rows), independent(parent.even_rows)
    for column in chosen:
        pivot = next((row for row in evens if row >> column & 1), None)
        if pivot is None:
            raise InputError(
                f"column {column} cannot be punctured: on the even rows it is zero"
                " or a sum of the columns punctured before it"
            )
        evens.remove(pivot)
        evens = [row ^ pivot if row >> column & 1 else row for row in evens]
        outputs = [row ^ pivot if row >> column & 1 else row for row in outputs] + [pivot]
    rows = outputs + evens
    for column in sorted(chosen, reverse=True):
        rows = [_without_bit(row, column) for row in rows]
    return Code(rows, parent.n - len(chosen), range(len(outputs)))


@construction("unpuncture")
def unpuncture(code: Code) -> Code:
    """The parent of a code: each output becomes an even row, with a 1 in a new column."""
    restored = (row | 1 << code.n + index for index, row in enumerate(code.output_rows))
    return Code.of((), (*restored, *code.even_rows), code.n + code.k)


@construction("parity check")
def with_parity_check(code: Code) -> Code:
    """Put the all-ones vector in the row space, which takes one more column if n + k is odd.

    An undetected fault then flips an odd number of T outputs exactly if its weight is odd. The
    outputs of a CCZ do not count towards k here, and a gate with a CS has no such check.
    """
    odd = [row for row in code.output_rows if row.bit_count() % 2]
    n = code.n + (code.n + len(odd)) % 2
    check = ((1 << n) - 1) ^ combine(odd, -1)
    return Code.of(code.output_rows, independent((*code.even_rows, check)), n)


@construction("add checks")
def with_checks(code: Code, rows: Sequence[str]) -> Code:
    """The code with more even rows, as `pack_row` writes them."""
    return Code.of(code.output_rows, (*code.even_rows, *map(unpack_row, rows)), code.n)


@construction("add outputs")
def with_outputs(code: Code, rows: Sequence[str]) -> Code:
    """The code with more outputs, as `pack_row` writes them."""
    return Code.of((*code.output_rows, *map(unpack_row, rows)), code.even_rows, code.n)


@construction("contractions")
def contract_in_turn(code: Code, moves: Sequence[tuple[Sequence[str], int, int]]) -> Code:
    """For each move, add its even rows and then `contract` its two columns.

    The columns and the even rows are kept side by side, since hundreds of transpositions of a long
    code would hold up a stop for seconds.
    """
    columns, height = list(code.bit_columns), code.num_rows
    evens = dict(enumerate(code.even_rows, code.k))  # by their bit in a column
    for rows, i, j in moves:
        # Through a Code, which refuses a stored row that is too wide.
        for row in with_checks(Code((), len(columns)), rows).even_rows:
            columns = [column | (row >> at & 1) << height for at, column in enumerate(columns)]
            evens[height], height = row, height + 1
        if direction := _difference(columns, i, j, code.k):
            columns, pivot = _modulo(columns, direction), evens[direction.bit_length() - 1]
            evens = {b: row ^ pivot if direction >> b & 1 else row for b, row in evens.items()}
        kept = _uncancelled(columns)
        for at in sorted(set(range(len(columns))).difference(kept), reverse=True):
            evens = {b: _without_bit(row, at) for b, row in evens.items()}
        basis = Basis()
        evens = {b: row for b, row in evens.items() if basis.add(row)}
        mask = (1 << code.k) - 1 | sum(1 << b for b in evens)
        columns = [columns[at] & mask for at in kept]
    outputs = Code.from_bit_columns(columns, height, code.k).output_rows
    return Code.of(outputs, evens.values(), len(columns))


@construction("tidy")
def tidy(code: Code) -> Code:
    """Delete zero columns, pairs of equal columns, and even rows that are sums of others."""
    columns = [code.bit_columns[at] for at in _uncancelled(code.bit_columns)]
    if len(columns) < code.n:
        code = Code.from_bit_columns(columns, code.num_rows, code.k)
    return Code.of(code.output_rows, independent(code.even_rows), code.n)


def _uncancelled(columns: Sequence[int]) -> list[int]:
    """Where each nonzero column that comes an odd number of times stands first."""
    first = dict(zip(reversed(columns), reversed(range(len(columns))), strict=True))
    return [first[column] for column, count in Counter(columns).items() if column and count % 2]


def _difference(columns: Sequence[int], i: int, j: int, k: int) -> int:
    """The direction along which two columns are contracted; 0 if they are equal already."""
    i, j = (check_count("the column", column, 0, len(columns) - 1) for column in (i, j))
    if i == j:
        raise InputError(f"a contraction needs two different columns, not {i} twice")
    direction = columns[i] ^ columns[j]
    if direction and not direction >> k:
        raise InputError(f"no even row tells columns {i} and {j} apart")
    return direction


def _modulo(columns: Sequence[int], direction: int) -> list[int]:
    """The columns modulo `direction`, which clears the last row where it has a 1."""
    pivot = direction.bit_length() - 1
    return [column ^ direction if column >> pivot & 1 else column for column in columns]


def _without_bit(row: int, at: int) -> int:
    return (row >> at + 1 << at) | (row & (1 << at) - 1)
