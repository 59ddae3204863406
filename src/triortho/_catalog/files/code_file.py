"""The file of one code: comment lines of JSON, each a fact of its own, then the plain matrix.

The matrix comes last and its hash is the id, so a file cut anywhere is known to be damaged. The
lines are independent, so git's union merge of two files for one matrix gives a valid file.
"""

import json
from pathlib import Path
from typing import Any

from triortho._catalog.entry import ColumnOrder, DistanceProof, Entry, Origin, matrix_id
from triortho._catalog.files.seals import SEAL_LENGTH, seal
from triortho._catalog.gates import stored_gate, stored_label
from triortho._core.errors import InputError
from triortho._core.storage import Damaged, Format, count, load_json, optional_count, typed

# Version 2 is for a gate other than separate T, whose outputs an older release would misread.
_FORMAT = Format(2, "code")
# These lines can be long, so a listing leaves them unparsed.
_UNPARSED = _RECIPE, _HINT = '{"recipe": ', '{"hint": '
_BEFORE_SEAL, _AFTER_SEAL = ', "seal": "', '"}'
_SEAL_START = -SEAL_LENGTH - len(_AFTER_SEAL)
_CLAIM_END = _SEAL_START - len(_BEFORE_SEAL)


def format_entry(entry: Entry) -> str:
    head = _FORMAT.stamp(2 if entry.gate_label else 1)
    head |= {"id": entry.id, "n": entry.n, "k": entry.k, "rows": entry.rows}
    lines = [json.dumps(head)]
    if entry.gate_label:
        gate = {"gate": entry.gate_label, "k": entry.k, "outputs": list(range(entry.k))}
        lines.append(json.dumps(gate))
    for claim in _claims(entry):
        mark = seal(entry.id + entry.gate_label, claim[:-1])
        lines.append(claim[:-1] + _BEFORE_SEAL + mark + _AFTER_SEAL if entry.trusted else claim)
    lines += [json.dumps({"origin": origin.to_json()}) for origin in entry.origins]
    lines.append(json.dumps({"fingerprint": entry.fingerprint}))
    extras = ((_HINT, entry.hint_text), (_RECIPE, entry.recipe_text))
    lines += [f"{start}{text}}}" for start, text in extras if text]
    return "".join(f"# {line}\n" for line in lines) + entry.matrix


def claims_key(entry: Entry) -> str:
    """Names all that an entry claims of its matrix."""
    return seal(entry.id + entry.gate_label, "\n".join(_claims(entry)))


def parse_entry(content: bytes, name: str, folder: Path) -> Entry:
    """Read the file ``codes/<name>.txt`` of the catalog `folder`, or raise `Damaged`."""
    try:
        return _parse(*_split_as_written(content), name, folder)
    except Damaged:
        # An editor or a git merge may have been at the file.
        return _parse(*_split_edited(content), name, folder)


def peek_fingerprint(content: bytes) -> str:
    """The fingerprint in a file, without parsing the rest; empty if it is not there whole."""
    value, closed, _ = content.partition(b'\n# {"fingerprint": "')[2].partition(b'"}')
    return value.decode(errors="replace") if closed else ""


def _claims(entry: Entry) -> list[str]:
    facts: list[dict[str, Any]] = [{"proof": proof.to_json()} for proof in entry.proofs]
    if entry.column_order:
        facts.append({"schedule": entry.column_order._asdict()})
    return [json.dumps(fact) for fact in facts]


def _split_as_written(content: bytes) -> tuple[list[str], str]:
    """What `_split_edited` gives, sooner; or else something that `_parse` refuses."""
    end = content.rfind(b"}") + 1
    header = content[:end].decode(errors="replace")
    if header[:4] != '# {"' or header.count("\n") != header.count('}\n# {"'):
        raise Damaged("its comments are not as they were written")
    return header[2:].split("\n# "), content[end + 1 :].decode(errors="replace")


def _split_edited(content: bytes) -> tuple[list[str], str]:
    """The JSON in the comments, and the rows of the matrix with a line break after each."""
    lines = [line.strip() for line in content.decode("utf-8-sig", errors="replace").splitlines()]
    rows = "".join(f"{line}\n" for line in lines if line and line[0] != "#")
    return [line[2:] for line in lines if line.startswith('# {"')], rows


def _parse(comments: list[str], matrix: str, name: str, folder: Path) -> Entry:
    recipe = hint = ""
    if long := [line for line in comments if line.startswith(_UNPARSED)]:
        recipe, hint = _value_after(_RECIPE, long), _value_after(_HINT, long)
        comments = [line for line in comments if not line.startswith(_UNPARSED)]
    if not comments:
        raise Damaged("it has no record of a verification")
    facts = load_json(f"[{','.join(comments)}]")
    head = _FORMAT.check(facts[0], f"{folder}/codes/{name}.txt")
    n, k, rows = count(head, "n", 1), count(head, "k", 1), count(head, "rows", 1)
    if head.get("id") != matrix_id(matrix, n, k, rows) or not _has_shape(matrix, n, rows):
        raise Damaged("its matrix is cut or was changed")
    if head["id"] != name:
        raise Damaged(f"it was renamed from {head['id']}.txt")
    if len(facts) != len(comments) or set(map(type, facts)) != {dict}:
        raise Damaged("a comment holds more than one JSON object")
    if k > rows:
        raise Damaged("it has more outputs than rows")
    gate = _parse_gate(facts, k) if head["version"] > 1 else ""

    proofs, origins, fingerprint, order = [], [], "", None
    trusted, edited = True, False
    for fact, text in zip(facts, comments, strict=True):
        if "origin" in fact:
            origins.append(Origin.from_stored(fact))
        elif "fingerprint" in fact:
            fingerprint = typed(fact, "fingerprint", str)
        elif "proof" in fact or "schedule" in fact:
            if "proof" in fact:
                proofs.append(_parse_proof(typed(fact, "proof", dict)))
            else:
                offered = _parse_order(typed(fact, "schedule", dict))
                order = min(order, offered) if order else offered
            if "seal" not in fact:
                trusted = False
            elif text[_SEAL_START : -len(_AFTER_SEAL)] != seal(name + gate, text[:_CLAIM_END]):
                trusted, edited = False, True
    if not proofs or not origins:
        raise Damaged("its proof or its origin is missing")
    entry = Entry(
        *(name, n, k, rows, tuple(proofs), tuple(origins), fingerprint, matrix, folder),
        *(recipe, hint, gate, order, trusted, edited),
    )
    if entry.d_lower > entry.d_upper:
        raise Damaged("it claims a distance above the weight of its own witness")
    return entry


def _has_shape(matrix: str, n: int, rows: int) -> bool:
    if len(matrix) != rows * (n + 1) or matrix[n :: n + 1] != "\n" * rows:
        return False
    return len(matrix.encode().translate(None, b"01")) == rows


def _value_after(start: str, comments: list[str]) -> str:
    return next((line[len(start) : -1] for line in comments if line.startswith(start)), "")


def _parse_gate(facts: list[dict[str, Any]], k: int) -> str:
    fact = next((fact for fact in facts if "gate" in fact), {})
    try:
        gate = stored_gate(typed(fact, "gate", str), k)
    except InputError as error:
        raise Damaged(str(error)) from None
    if (gate.k, fact.get("k"), fact.get("outputs")) != (k, k, list(range(k))):
        raise Damaged(f"its gate is not on its first {k} rows")
    return stored_label(gate)


def _parse_order(fields: dict[str, Any]) -> ColumnOrder:
    return ColumnOrder(count(fields, "live_qubits", 1), typed(fields, "order", str))


def _parse_proof(fields: dict[str, Any]) -> DistanceProof:
    witness = typed(fields, "witness", list)
    d_upper = count(fields, "d_upper", 1)
    if len(witness) != d_upper or set(map(type, witness)) != {int}:
        raise Damaged("its witness is not a list of d_upper columns")
    return DistanceProof(
        typed(fields, "method", str),
        count(fields, "d_lower", 1),
        d_upper,
        tuple(witness),
        optional_count(fields, "A_d", 1),
    )
