"""The error models of stored codes: counting one, and trusting one."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING

from triortho._catalog.entry import Entry
from triortho._catalog.files.code_file import claims_key
from triortho._catalog.files.folder import SHIPPED, CatalogFolder
from triortho._catalog.files.model_file import (
    FULL_WORK,
    StoredModel,
    format_model,
    parse_model,
    read_model,
)
from triortho._catalog.files.seals import recall, remember
from triortho._catalog.proving import DistanceProver
from triortho._catalog.trust import vouch
from triortho._core.deadline import LimitPassed
from triortho._core.errors import InputError, VerificationError
from triortho._core.storage import Damaged

if TYPE_CHECKING:
    from triortho._distill import ErrorModel

# A check counts every model again, so the many long codes get less work. Theirs are only bounds.
_LIGHT_WORK = 0.1
_MAX_FULL_CHECKS = 30
_MAX_QUICK_CHECKS, _MAX_QUICK_COLUMNS = 17, 256
_MAX_COLUMNS = 2048
_SECONDS_PER_WORK = 4
_ROUNDING = 1 + 1e-9


def count_model(entry: Entry, prover: DistanceProver, work: float | None = None) -> StoredModel:
    """`entry` must be trusted. No clock is read, so every machine gives the same model."""
    from triortho._distill import error_model

    if work is None:
        work = FULL_WORK if entry.rows - entry.k <= _MAX_FULL_CHECKS else _LIGHT_WORK
    model = error_model(
        entry.code,
        time_limit=work,
        distance=entry.d_lower,
        A_d=entry.A_d,
        workers=prover.workers,
        progress=prover.progress,
    )
    return StoredModel(model, work, sealed=True)


def model_of_any_cost(
    entry: Entry, prover: DistanceProver, work: float | None = None
) -> StoredModel | None:
    """A model to store; None for a code that is too long to have one."""
    if entry.n <= _MAX_COLUMNS:
        with suppress(InputError):
            return count_model(entry, prover, work)
    return None


def model_within(
    entry: Entry, prover: DistanceProver, seconds: float, work: float | None = None
) -> StoredModel | None:
    """A model to store, if its count fits the time and the memory. It can be counted later."""
    if entry.rows - entry.k <= _MAX_QUICK_CHECKS and entry.n <= _MAX_QUICK_COLUMNS:
        return model_of_any_cost(entry, prover, work)
    if seconds >= _SECONDS_PER_WORK * FULL_WORK:
        with suppress(LimitPassed):
            return model_of_any_cost(entry, prover.watched(), work)
    return None


def trusted_model(folder: CatalogFolder, entry: Entry, prover: DistanceProver) -> ErrorModel:
    """A model that is sealed, or that this user's own program has counted."""
    stored = read_model(folder, entry)
    if stored and stored.sealed:
        return stored.model
    work = stored.work if stored else None
    fresh = read_model(CatalogFolder(SHIPPED), entry)
    if not (fresh and fresh.sealed and work in (None, fresh.work)):
        fresh = _counted_once(folder, entry, prover, work)
    if stored and promises_more(stored.model, fresh.model):
        cause = "it promises more than a new count proves, so the new count is used"
        folder.doubted[f"models/{entry.id}.json"] = cause
    return fresh.model


def promises_more(stored: ErrorModel, fresh: ErrorModel) -> bool:
    """Whether `stored` claims a higher success or a lower error than `fresh` proves."""
    if stored.gate != fresh.gate or stored.max_p > fresh.max_p or stored.exact > fresh.exact:
        return True
    for halvings in range(24):
        t = stored.max_p / (1 - stored.max_p) / 2**halvings
        if _value(stored.accepted, t) > _value(fresh.accepted, t) * _ROUNDING:
            return True
        if _worst(stored, t) * _ROUNDING < _worst(fresh, t):
            return True
    return False


def _counted_once(
    folder: CatalogFolder, entry: Entry, prover: DistanceProver, work: float | None
) -> StoredModel:
    proved = vouch(folder, entry, prover)
    if proved is None:
        raise VerificationError(f"{entry.path}: {folder.damaged[entry.file]}")
    key = f"model-{claims_key(proved)}-{work}"
    with suppress(Damaged, InputError):
        if (content := recall(key)) and (known := parse_model(content, entry, key)).sealed:
            return known
    fresh = count_model(proved, prover, work)
    remember(key, format_model(entry, fresh))
    return fresh


def _worst(model: ErrorModel, t: float) -> float:
    return max(_value(series, t) for series in model.flipping)


def _value(series: tuple[float, ...], t: float) -> float:
    return math.fsum(count * t**weight for weight, count in enumerate(series))
