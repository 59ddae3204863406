"""Slow, obvious versions of what the verifier computes, and matrices to try them on."""

from collections import Counter
from functools import reduce
from itertools import combinations
from operator import xor

from triortho import Code


def odd(word):
    return word.bit_count() % 2


def is_logical(checks, outputs, columns):
    word = sum(1 << column for column in columns)
    distinct = word.bit_count() == len(columns)
    return (
        distinct and not any(odd(c & word) for c in checks) and any(odd(f & word) for f in outputs)
    )


def count_faults(checks, outputs, n, size):
    """(total, per output), by trying every set of columns; only the last one is looked up."""
    k = len(outputs)
    columns = [
        sum((row >> j & 1) << i for i, row in enumerate([*outputs, *checks])) for j in range(n)
    ]
    with_syndrome = {}
    for j, column in enumerate(columns):
        with_syndrome.setdefault(column >> k, []).append(j)
    flips = Counter()
    for subset in combinations(range(n), size - 1):
        total = reduce(xor, map(columns.__getitem__, subset), 0)
        for last in with_syndrome.get(total >> k, ()):
            if (not subset or last > subset[-1]) and total != columns[last]:
                flips[total ^ columns[last]] += 1
    per_output = tuple(sum(c for f, c in flips.items() if f >> i & 1) for i in range(k))
    return flips.total(), per_output


def distance(checks, outputs, n):
    """(d, A_d, A_d per output); None if no fault is logical."""
    for size in range(1, n + 1):
        total, per_output = count_faults(checks, outputs, n, size)
        if total:
            return size, total, per_output
    return None


def span(rows):
    words = {0}
    for row in rows:
        words |= {word ^ row for word in words}
    return words


def enumerator(words, n):
    weights = Counter(word.bit_count() for word in words)
    return tuple(weights[w] for w in range(n + 1))


def odd_overlap(rows):
    for a, b in combinations(range(len(rows)), 2):
        if odd(rows[a] & rows[b]):
            return [a, b]
    for a, b, c in combinations(range(len(rows)), 3):
        if odd(rows[a] & rows[b] & rows[c]):
            return [a, b, c]
    return []


def random_rows(rng, count, n):
    return [rng.getrandbits(n) for _ in range(count)]


def plant(rng, rows, n, size):
    """The rows, changed in one column so that a random set of `size` columns passes them."""
    columns = rng.sample(range(n), size)
    word = sum(1 << column for column in columns)
    return [row ^ odd(row & word) << columns[0] for row in rows]


def direct_sum(*codes):
    rows, n = [], 0
    for code in codes:
        rows += [row << n for row in code.bit_rows]
        n += code.n
    return Code(tuple(rows), n)


def scramble(rng, code):
    """The same code with shuffled columns, and even rows added to all rows."""
    columns = list(code.bit_columns)
    rng.shuffle(columns)
    rows = list(Code.from_bit_columns(columns, code.num_rows).bit_rows)
    for _ in range(4 * len(rows)):
        target, source = rng.randrange(len(rows)), rng.randrange(code.k, len(rows))
        if target != source:
            rows[target] ^= rows[source]
    return Code(tuple(rows), code.n)


def punctured_reed_muller(order, m, points):
    """RM(order, m) with the columns of `points` brought to the identity and deleted."""
    monomials = [mask for mask in range(1 << m) if mask.bit_count() <= order]
    rows = [sum(1 << x for x in range(1 << m) if x & mask == mask) for mask in monomials]
    for done, point in enumerate(points):
        pivot = rows.pop(next(i for i in range(done, len(rows)) if rows[i] >> point & 1))
        rows = [pivot] + [row ^ pivot if row >> point & 1 else row for row in rows]
    columns = Code(tuple(rows), 1 << m).bit_columns
    return Code.from_bit_columns((c for x, c in enumerate(columns) if x not in points), len(rows))
