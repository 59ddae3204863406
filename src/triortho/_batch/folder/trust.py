"""A job's stored result counts only if it is known to be unchanged."""

import json
from collections.abc import Sequence
from pathlib import Path

from triortho._batch.job import Job, Json
from triortho._catalog import CatalogFolder, Origin, bound_from_solve, seal
from triortho._core.storage import Damaged


def result_seal(job: Job, result: Json) -> str:
    return seal(job.id, json.dumps(result, sort_keys=True))


def require_borne_out(result: Json, finds: Sequence[Json], folder: Path) -> None:
    """For a result without a seal, as the first release wrote it. Raises `Damaged`.

    That release stored a solve's bound before its result, in a file whose name holds the claim.
    """
    if result.get("impossible"):
        raise Damaged("it claims a proof, and has no seal")
    if "status" not in result:
        return
    bound = bound_from_solve(result, Origin())
    if bound and not CatalogFolder(folder).bound(bound.id):
        raise Damaged("its bound is not among those of the folder")
    claim, n = result.get("restriction") or result, result["n"]
    if n is not None and n not in [find["n"] for find in finds]:
        raise Damaged("its n is not that of its find")
    if claim is not result and result["status"] not in ("feasible", "unknown"):
        raise Damaged("it claims a bound outside its restriction")
    if claim["status"] == "optimal" and (n is None or n != claim["lower_bound"]):
        raise Damaged("its bounds do not make it optimal")
