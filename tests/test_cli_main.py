"""What every command shares: odd streams, odd locales, times and completion."""

import contextlib
import json
import os
import subprocess
import sys
import threading

import pytest

from triortho._cli import output
from triortho._cli.main import COMMANDS
from triortho._core.limits import parse_seconds

TRIORTHO = f"'{sys.executable}' -m triortho"


def shell(command, folder, **env):
    return subprocess.run(
        ["bash", "-c", command], cwd=folder, env=os.environ | env, capture_output=True
    )


@pytest.mark.parametrize(
    ("redirection", "cause"), [(">&-", b"output: it is closed"), (">/dev/full", b"No space left")]
)
def test_a_result_that_cannot_be_printed_is_one_plain_error(tmp_path, redirection, cause):
    if not os.path.exists("/dev/full"):
        pytest.skip("there is no /dev/full")
    done = shell(f"{TRIORTHO} build rm15 {redirection}", tmp_path)
    assert done.returncode == 2
    line = done.stderr.splitlines()[-1]
    assert line.startswith(b"triortho: error:") and cause in line


def test_closed_input_and_error_streams_change_no_result(tmp_path):
    done = shell(f"{TRIORTHO} build rm15 <&- 2>&-", tmp_path)
    assert done.returncode == 0 and b"1" * 15 in done.stdout
    done = shell(f"{TRIORTHO} verify absent.txt 2>&-", tmp_path)
    assert (done.returncode, done.stdout) == (2, b"")


def test_under_latin_1_data_stay_utf_8_and_messages_are_escaped(tmp_path):
    script = (
        "from triortho._cli import output, streams; streams.prepare_streams();"
        r"print('\u03b4 \xe9'); output.write_output(None, '\u03b4 caf\udce9');"
        r"output.write_output('file', '\u03b4 caf\udce9')"
    )
    (tmp_path / "script.py").write_text(script)
    done = shell(f"'{sys.executable}' script.py", tmp_path, PYTHONIOENCODING="latin-1")
    data = "\u03b4 caf\xe9".encode()
    assert done.stdout == b"\\u03b4 \xe9\n" + data
    assert (tmp_path / "file").read_bytes() == data


@pytest.mark.parametrize(
    ("text", "seconds"), [("90", 90), ("1e-2", 0.01), ("30m", 1800), ("2 min", 120), ("8H", 28800)]
)
def test_times_have_units(text, seconds):
    assert parse_seconds(text) == seconds


def test_bash_completes_commands_and_flags(tmp_path):
    def offer(*words):
        return (
            f"COMP_WORDS=({' '.join(words)}); COMP_CWORD={len(words) - 1}; _shtab_triortho; "
            'echo "${COMPREPLY[@]}"'
        )

    asked = [offer("triortho", "''"), offer("triortho", "batch", "run", "--sha")]
    done = shell(f'eval "$({TRIORTHO} --completion bash)"; {"; ".join(asked)}', tmp_path)
    commands, flags = done.stdout.decode().splitlines()
    assert set(commands.split()) >= set(COMMANDS) and flags == "--shard"


@pytest.mark.parametrize("size", [0, 1, 50, 51, 175])
@pytest.mark.parametrize("rest", [{}, {"bounds": [], "date": "]"}])
def test_a_list_is_printed_in_pieces_as_it_would_be_whole(capsys, size, rest):
    items = [{"n": [n]} for n in range(size)]
    output.print_json_list("codes", iter(items), rest)
    assert capsys.readouterr().out == json.dumps({"codes": items, **rest}) + "\n"


def test_a_stage_without_reports_still_shows_progress(monkeypatch):
    shown = threading.Event()
    display = contextlib.nullcontext(lambda message, _: message == "drawing" and shown.set())
    monkeypatch.setattr(output, "progress_display", lambda: display)
    with output.showing("drawing"):
        assert shown.wait(60)
