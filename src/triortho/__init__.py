"""Search, solve and verify triorthogonal codes.

The names in ``__all__`` are the whole public API. Submodules are private.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

_EXPORTS = {
    "BatchStatus": "_batch.status",
    "batch_status": "_batch.status",
    "run_batch": "_batch.run",
    "Code": "_code",
    "InputError": "_errors",
    "Interrupted": "_errors",
    "VerificationError": "_errors",
    "parse_code": "_formats",
    "read_code": "_formats",
    "CssCode": "_formats.css",
    "css_code": "_formats.css",
    "Verification": "_verifier",
    "verify": "_verifier",
    "Decoded": "encodings.exchange.answers",
    "decode": "encodings.exchange.answers",
    "encode": "encodings.exchange.export",
    "Recheck": "encodings.recheck",
    "recheck": "encodings.recheck",
    "SolveResult": "encodings.result",
    "solve": "encodings.solve",
    "build": "_build",
    "Confirmation": "_verifier",
    "confirm": "_verifier",
    "WeightEnumerators": "_verifier",
    "weight_enumerators": "_verifier",
    "XDistance": "_verifier",
    "x_distance": "_verifier",
    "Catalog": "_catalog",
    "Origin": "_catalog",
    "published_n": "_catalog",
    "shipped_catalog": "_catalog",
    "equivalent": "_catalog.equivalence",
    "Find": "search.result",
    "SearchResult": "search.result",
    "search_code": "_searching",
    "Analysis": "_distill.analysis",
    "analyze": "_distill.analysis",
    "Plan": "_distill.planner",
    "plan_distillation": "_distill.planner",
    "distillation_circuit": "_distill.circuit_text",
    "clifford_correction": "_distill.correction",
    "Simulation": "_distill.simulation",
    "simulate": "_distill.simulation",
}

__all__ = sorted(_EXPORTS)


def __getattr__(name: str) -> Any:
    # Imported on first use, so that no command pays for the solvers or the plots at start-up.
    if name not in _EXPORTS:
        raise AttributeError(f"module 'triortho' has no attribute {name!r}")
    return getattr(importlib.import_module(f"triortho.{_EXPORTS[name]}"), name)
