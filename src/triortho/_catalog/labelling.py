"""A canonical order of a code's columns, from a graph of its lightest words.

Every choice here, the budgets included, depends only on the code and not on its basis or its
column order. So equivalent codes get isomorphic graphs, also when the graph is incomplete.
"""

import hashlib
from dataclasses import dataclass
from functools import lru_cache

import igraph

from triortho._catalog.fingerprint import column_profiles
from triortho._catalog.light_words import Space
from triortho._catalog.spaces import components
from triortho._code import Code
from triortho._gf2 import Basis, support

MAX_COLUMNS = 2048
_MAX_LISTED_ROWS = 26
_MAX_LISTED_WORDS = 1 << 27
_MAX_WORDS = 20_000


@dataclass(frozen=True)
class Labelling:
    """Valid within one process only: another igraph may label differently, so never store it.

    Attributes:
        certificate: Codes with different certificates are different.
        order: The columns in canonical order.
    """

    certificate: bytes
    order: tuple[int, ...]


class _Graph:
    """The columns are the first n vertices."""

    def __init__(self, code: Code) -> None:
        self.n = code.n
        self.colours: list[tuple[int, ...]] = [(0, *row) for row in column_profiles(code)]
        self.edges: list[tuple[int, int]] = []

    def add(self, kind: int, word: int, parent: int | None = None) -> int:
        vertex = len(self.colours)
        self.colours.append((kind, word.bit_count()))
        self.edges += [(column, vertex) for column in support(word)]
        if parent is not None:
            self.edges.append((parent, vertex))
        return vertex

    def label(self) -> Labelling:
        palette = sorted(set(self.colours))
        numbers = {colour: number for number, colour in enumerate(palette)}
        colours = [numbers[colour] for colour in self.colours]
        graph = igraph.Graph(len(colours), self.edges)
        graph.vs["vertex"] = range(len(colours))
        # The meaning of the permutation differs between releases; permute_vertices agrees with it.
        vertices = graph.permute_vertices(graph.canonical_permutation(color=colours)).vs["vertex"]
        place = {vertex: position for position, vertex in enumerate(vertices)}
        edges = sorted([place[a] * len(place) + place[b] for a, b in self.edges])
        facts = (palette, [colours[vertex] for vertex in vertices], edges)
        order = tuple(vertex for vertex in vertices if vertex < self.n)
        return Labelling(hashlib.sha256(repr(facts).encode()).digest(), order)


_EVEN_WORD, _PART, _OUTPUT, _OUTPUT_WORD = range(1, 5)


@lru_cache(maxsize=64)
def label(code: Code) -> Labelling:
    """Label a triorthogonal matrix with independent rows and at most MAX_COLUMNS columns."""
    graph = _Graph(code)
    parts = components(code.even_rows)
    checked = 0
    for row in code.even_rows:
        checked |= row
    outputs = {row: graph.add(_OUTPUT, row & ~checked) for row in code.output_rows}
    for rows in parts:
        space, span = Space(rows), Basis(rows)
        graph.add(_PART, space.columns)
        cosets = [row for row in outputs if row & space.columns not in span]
        listed = (1 + len(cosets)) << len(rows)
        if len(rows) > _MAX_LISTED_ROWS or listed > _MAX_LISTED_WORDS:
            continue
        for word in space.spanning_words(_MAX_WORDS):
            graph.add(_EVEN_WORD, word)
        for row in cosets:
            words = space.lightest_in_coset(row & space.columns, _MAX_WORDS // len(cosets))
            for word in words or ():
                graph.add(_OUTPUT_WORD, word, outputs[row])
    return graph.label()
