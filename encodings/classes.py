"""Point sets in GF(2)^r up to a change of basis.

A canonical form here is always the image of its argument under an invertible map. So equal forms
prove equivalence whatever the graph library does; its failure could only repeat a class.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from math import comb

from triortho.encodings.gf2 import Equations, Span, all_sums, bits, overlap_mask, row_sets

Points = tuple[int, ...]


def linear_form(points: Sequence[int]) -> Points:
    """The canonical form of a multiset of points under linear maps."""
    return _expand(_canonical(Counter(points)))


def affine_form(points: Sequence[int]) -> Points:
    """The canonical form of a multiset of points under affine maps."""
    # With a constant coordinate added, the new coordinates of each point sum to 1, so the
    # first of them can be dropped.
    return tuple(point >> 1 for point in linear_form([point << 1 | 1 for point in points]))


def _expand(counts: Mapping[int, int]) -> Points:
    return tuple(sorted(Counter(counts).elements()))


def _canonical(counts: Mapping[int, int]) -> dict[int, int]:
    import igraph

    points = list(counts)
    words = _rarest_spanning_words(points)
    edges = [(j, len(points) + index) for index, word in enumerate(words) for j in bits(word)]
    graph = igraph.Graph(len(points) + len(words), edges)
    graph.vs["point"] = points + [None] * len(words)
    colours = [counts[point] for point in points] + [0] * len(words)
    relabelled = graph.permute_vertices(graph.canonical_permutation(color=colours))
    span = Span()
    basis = [point for point in relabelled.vs["point"] if point and span.add(point)]
    return {new: counts[old] for new, old in enumerate(all_sums(basis)) if old in counts}


def _rarest_spanning_words(points: list[int]) -> list[int]:
    """Few words of the row space that span it, chosen without regard to the basis."""
    dimension = max(points, default=0).bit_length()
    basis = Span(overlap_mask(points, 1 << row) for row in range(dimension)).reduced_basis()
    by_weight: dict[int, list[int]] = {}
    for word in all_sums(basis)[1:]:
        by_weight.setdefault(word.bit_count(), []).append(word)
    chosen: list[int] = []
    for weight in sorted(by_weight, key=lambda weight: (len(by_weight[weight]), weight)):
        chosen += by_weight[weight]
        if len(Span(chosen)) == len(basis):
            break
    return chosen


@cache
def reed_muller_words(r: int, weight: int) -> tuple[Points, ...]:
    """One support from each affine class of the words of RM(r-4, r) of this weight.

    These are the sets on which every polynomial of degree at most 3 sums to zero. Project one
    along the direction that joins the fewest pairs of its points: the unpaired points fall on a
    word in one dimension less, and how they lie above it is a linear problem.
    """
    if weight == 0:
        return ((),)
    if r < 4 or weight % 2 or not 0 < weight <= 1 << r:
        return ()
    if weight > 1 << r - 1:
        lighter = reed_muller_words(r, (1 << r) - weight)
        return tuple(tuple(x for x in range(1 << r) if x not in word) for word in lighter)
    found = set()
    for num_pairs in range(comb(weight, 2) // ((1 << r) - 1) + 1):
        for shadow in reed_muller_words(r - 1, weight - 2 * num_pairs):
            for marked in _liftable_markings(r - 1, shadow, num_pairs):
                lifts = _lifts(r - 1, marked)
                found |= {affine_form(w) for w in lifts if _fewest_pairs(r, w) == num_pairs}
    return tuple(sorted(found))


@cache
def _markings(r: int, shadow: Points, num_pairs: int) -> tuple[Points, ...]:
    """The classes of ways to add that many double points, away from the shadow."""
    if num_pairs == 0:
        return (shadow,)
    smaller = _markings(r, shadow, num_pairs - 1)
    grown = ((*marked, x, x) for marked in smaller for x in range(1 << r) if x not in marked)
    return tuple(sorted(set(map(affine_form, grown))))


def _liftable_markings(r: int, shadow: Points, num_pairs: int) -> set[Points]:
    """Those of `_markings` that have a lift. Testing first saves most canonical forms."""
    if num_pairs == 0:
        return {shadow}
    moments = _quadratic_moments(r)
    found = set()
    for marked in _markings(r, shadow, num_pairs - 1):
        single, double = _by_multiplicity(marked)
        reachable = Span(moments[x] for x in single)
        total = 0
        for x in double:
            total ^= moments[x]
        for x in range(1 << r):
            if x not in marked and total ^ moments[x] in reachable:
                found.add(affine_form((*marked, x, x)))
    return found


@cache
def _quadratic_moments(r: int) -> list[int]:
    """For each point, the values there of all monomials of degree at most 2."""
    monomials = [0, *row_sets(r, 2)]
    return [sum((x & m == m) << i for i, m in enumerate(monomials)) for x in range(1 << r)]


def _by_multiplicity(marked: Points) -> tuple[list[int], list[int]]:
    counts = Counter(marked)
    return [x for x in counts if counts[x] == 1], [x for x in counts if counts[x] == 2]


def _lifts(r: int, marked: Points) -> Iterator[list[int]]:
    """The words in dimension r + 1 above these points, up to shears of the new coordinate."""
    single, double = _by_multiplicity(marked)
    raised = Equations()
    for monomial in (0, *row_sets(r, 2)):
        raised.add(overlap_mask(single, monomial), overlap_mask(double, monomial).bit_count() % 2)
    affine_basis = Span()
    for j, x in enumerate(single):
        if affine_basis.add(x << 1 | 1):
            raised.add(1 << j, 0)
    pairs = [x | level << r for x in double for level in (0, 1)]
    for solution in raised.solutions(len(single)):
        yield [x | (solution >> j & 1) << r for j, x in enumerate(single)] + pairs


def _fewest_pairs(r: int, points: list[int]) -> int:
    pairs = Counter(x ^ y for x, y in combinations(points, 2))
    return min(pairs.values()) if len(pairs) == (1 << r) - 1 else 0


@cache
def even_part_sets(r: int, size: int) -> tuple[Points, ...]:
    """The linear classes of sets of nonzero points with all overlaps of up to 3 rows even."""
    found = set()
    for word in reed_muller_words(r, size + size % 2):
        # A set of odd size is a word with the origin taken out.
        for origin in range(1 << r):
            if (origin in word) == bool(size % 2):
                found.add(linear_form([x ^ origin for x in word if x != origin]))
    return tuple(sorted(found))


@cache
def double_covers(r: int, size: int) -> tuple[Points, ...]:
    """Like `even_part_sets`, for multisets that hold every nonzero point at least twice."""
    everything = range(1, 1 << r)
    spare = size - 2 * len(everything)
    if spare < 0:
        return ()
    covers = [(*everything, *everything, *odd) for odd in even_part_sets(r, spare)]
    covers += [(*smaller, x, x) for smaller in double_covers(r, size - 2) for x in everything]
    return tuple(sorted(set(map(linear_form, covers))))


@cache
def odd_zero_sum_caps(r: int) -> tuple[Points, ...]:
    """The linear classes of sets of odd size and sum zero in which no three points sum to zero.

    Each holds an odd circuit, so each is reached from one by adding a point at a time.
    """
    circuits = [[*(1 << i for i in range(rank)), (1 << rank) - 1] for rank in range(4, r + 1, 2)]
    seen = set(map(linear_form, circuits))
    waiting = list(seen)
    while waiting:
        cap = waiting.pop()
        blocked = {x ^ y for x in cap for y in cap}.union(cap)
        grown = {linear_form((*cap, x)) for x in range(1 << r) if x not in blocked}
        waiting += grown - seen
        seen |= grown
    return tuple(sorted(cap for cap in seen if len(cap) % 2 and _sums_to_zero(cap)))


def _sums_to_zero(points: Points) -> bool:
    total = 0
    for point in points:
        total ^= point
    return total == 0
