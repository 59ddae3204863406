"""Stored results: verified codes and proved bounds, in plain versioned files."""

from triortho._catalog.bounds import Bound
from triortho._catalog.entry import Entry, Origin, code_id
from triortho._catalog.published import published_n, standing
from triortho._catalog.store import Added, Catalog, shipped_catalog

__all__ = [
    "Added",
    "Bound",
    "Catalog",
    "Entry",
    "Origin",
    "code_id",
    "published_n",
    "shipped_catalog",
    "standing",
]
