"""Text and arrays to a `Code`, and back."""

from triortho._formats.decoding import decode_text, load_json, tidy, unpacked
from triortho._formats.facts import gate_fact, matrix_text
from triortho._formats.files import (
    naming,
    parse_facts,
    read_bytes,
    read_facts,
    read_squares,
    read_start,
    read_text,
    source_name,
)
from triortho._formats.read import FORMS, as_code, code_from_css, parse_code, read_code
from triortho._formats.remarks import gate_hint, other_reading
from triortho._formats.rows import whole_number
from triortho._formats.write import FORMATS

__all__ = [
    "FORMATS",
    "FORMS",
    "as_code",
    "code_from_css",
    "decode_text",
    "gate_fact",
    "gate_hint",
    "load_json",
    "matrix_text",
    "naming",
    "other_reading",
    "parse_code",
    "parse_facts",
    "read_bytes",
    "read_code",
    "read_facts",
    "read_squares",
    "read_start",
    "read_text",
    "source_name",
    "tidy",
    "unpacked",
    "whole_number",
]
