"""How a stored code compares with the published ones: in n, and in rows, live qubits and A_d."""

from dataclasses import dataclass
from functools import lru_cache

from triortho._catalog.entry import Entry
from triortho._catalog.gates import family
from triortho._catalog.published.figures import LIVE_QUBITS
from triortho._catalog.published.table import (
    PublishedCode,
    Standing,
    published_codes,
    published_n,
    standing,
)
from triortho._core.gate import NAMES

# Up to this length the figures also list the longer codes that have fewer rows.
_MAX_N_WITH_FEWEST_ROWS = 128
_WORDS = {"rows": "fewer rows", "live_qubits": "fewer live qubits", "A_d": "a lower A_d"}


@dataclass(frozen=True)
class Gain:
    """A measure in which a code is better than a published one of the same gate and distance.

    Attributes:
        measure: "rows", "live_qubits" or "A_d".
        over: The published code, as ``[[n,k,d]]``.
    """

    measure: str
    ours: int
    published: int
    over: str

    def __str__(self) -> str:
        figures = f"{self.ours} against {self.published}"
        return f"{_WORDS[self.measure]} than the published {self.over}: {figures}"


def published_for(entry: Entry) -> int | None:
    return published_n(entry.k, entry.d_lower, gate=entry.gate if entry.gate_label else None)


def standing_of(entry: Entry) -> Standing:
    return standing(entry.n, entry.k, entry.d_lower, gate=entry.gate if entry.gate_label else None)


def gains(entry: Entry) -> tuple[Gain, ...]:
    """Each gain over all listed codes of its cell that are no longer; or else over the shortest."""
    figures = _figures(family(entry.gate_label) or "T", entry.n, entry.k, entry.d_lower)
    if not figures:
        return ()
    return tuple(
        Gain(measure, ours, published, over)
        for measure, published, over in figures
        if (ours := getattr(entry, measure)) and ours < published
    )


def is_notable(entry: Entry) -> bool:
    """Whether a listing would call it better than what is published, in any way."""
    return standing_of(entry) in ("beats", "unsettled") or bool(gains(entry))


@lru_cache(maxsize=8192)
def _figures(name: str, n: int, k: int, d: int) -> tuple[tuple[str, int, str], ...]:
    codes = published_codes(name) if name in NAMES else ()
    cell = [code for code in codes if (code.k, code.d) == (k, d)]
    if not cell or n > max(_MAX_N_WITH_FEWEST_ROWS, *(code.n for code in cell)):
        return ()
    if min(code.n for code in cell) > max(_MAX_N_WITH_FEWEST_ROWS, _least_n(name, k, d)):
        # A sum of other published codes is shorter, and may be better in everything.
        return ()
    reach = max(n, min(code.n for code in cell))
    rivals = [code for code in cell if code.n <= reach]
    stronger = (code for code in codes if code.k >= k and code.d >= d)
    cut_down = [_rows_at(code, k, d) for code in stronger if code.n - (code.d - d) <= reach]
    known = {"rows": [(code.rows, code.label) for code in rivals if code.rows == min(cut_down)]}
    # The literature does not trade length for these two, so only a code as short has a gain.
    if n <= max(code.n for code in cell):
        known["A_d"] = [(code.A_d, code.label) for code in rivals if code.A_d]
        live = ((LIVE_QUBITS.get((code.n, k, d)), code.label) for code in rivals if name == "T")
        known["live_qubits"] = [(count, label) for count, label in live if count]
    return tuple((measure, *min(values)) for measure, values in known.items() if values)


def _least_n(name: str, k: int, d: int) -> int:
    return published_n(d=d, gate=f"{k // (NAMES.index(name) + 1)}{name}") or 0


def _rows_at(code: PublishedCode, k: int, d: int) -> int:
    """Dropping an output saves a row, and so does shortening."""
    return code.rows - (code.k - k) - (code.d - d)
