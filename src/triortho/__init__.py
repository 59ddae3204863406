"""Search, solve and verify triorthogonal codes.

The names in ``__all__`` are the whole public API. Submodules are private.
"""

from triortho._code import Code
from triortho._errors import InputError, Interrupted, VerificationError
from triortho._formats import read_code
from triortho._verifier import Verification, verify

__version__ = "0.1.0"

__all__ = [
    "Code",
    "InputError",
    "Interrupted",
    "Verification",
    "VerificationError",
    "read_code",
    "verify",
]
