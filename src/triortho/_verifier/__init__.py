"""The verifier. It shares no code with the searches or the encoders."""

from triortho._verifier.distance import certify, confirm, verify
from triortho._verifier.report import Confirmation, Verification

__all__ = ["Confirmation", "Verification", "certify", "confirm", "verify"]
