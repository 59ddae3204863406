"""Slow and obvious versions of what the encodings state. None uses the package's own algebra."""

from functools import cache, reduce
from itertools import combinations
from operator import xor

from triortho.encodings.backends import BACKENDS


def distance_at_least(columns, k, d):
    sums = (reduce(xor, chosen) for size in range(1, d) for chosen in combinations(columns, size))
    return not any(0 < total < 1 << k for total in sums)


def is_triorthogonal(columns, k, rows):
    for size in (1, 2, 3):
        for chosen in combinations(range(rows), size):
            overlap = sum(all(x >> row & 1 for row in chosen) for x in columns)
            if overlap % 2 != (size == 1 and chosen[0] < k):
                return False
    return True


def monomial_values(x, rows, degrees=(1, 2, 3)):
    monomials = [chosen for size in degrees for chosen in combinations(range(rows), size)]
    return sum(all(x >> row & 1 for row in m) << i for i, m in enumerate(monomials))


def subsets_with_sum(values, target):
    """Every set of keys whose values sum to the target: all subsets, met in the middle."""
    keys = list(values)
    halves = []
    for half in (keys[::2], keys[1::2]):
        subsets = [(0, ())]
        for key in half:
            subsets += [(total ^ values[key], (*chosen, key)) for total, chosen in subsets]
        halves.append(subsets)
    table = {}
    for total, chosen in halves[0]:
        table.setdefault(total, []).append(chosen)
    return {frozenset(a + b) for total, b in halves[1] for a in table.get(total ^ target, ())}


@cache
def _triorthogonal_sets(k, rows):
    return subsets_with_sum({x: monomial_values(x, rows) for x in range(1, 1 << rows)}, 2**k - 1)


def all_matrices(k, rows, d):
    """Every set of columns that solves the problem, for up to 5 rows."""
    return {found for found in _triorthogonal_sets(k, rows) if distance_at_least(found, k, d)}


def all_solutions(system, variables, backend="cadical"):
    """The solutions of a system, as the sets of true ones among `variables`."""
    found = set()

    def accept(true):
        assert system.holds(true)
        found.add(frozenset(true.intersection(variables)))
        system.clauses.append([-x if x in true else x for x in variables])
        return False

    BACKENDS[backend].run(system, accept)
    return found


def first_solution(system, backend="cadical"):
    found = []
    BACKENDS[backend].run(system, lambda true: found.append(true) or True)
    return found[0] if found else None
