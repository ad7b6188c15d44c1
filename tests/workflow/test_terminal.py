"""No control character of the user's reaches the terminal."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from runs import dam, file_study, succeeded

from headrace.errors import InputError
from headrace.terminal import plain

NOISY = "a\x1b]0;title\x07\x1b[2J\x9b1m\x08\u202eb"


def controls(text):
    return {letter for letter in text if unicodedata.category(letter) == "Cc" or letter == "\u202e"} - {
        *"\n\t"
    }


@given(st.text())
def test_any_text_is_made_plain(text):
    assert not controls(plain(text)) and plain(plain(text)) == plain(text)


def test_an_error_spells_them_out_and_keeps_other_letters():
    assert str(InputError("Río\x1b[31m\r\n水")) == "Río\\x1b[31m\\r\n水"


def test_mistakes_and_usage_errors_are_plain(headrace, tmp_path):
    study = file_study(tmp_path / NOISY, sites=[dam(NOISY, "g", flow=f"{NOISY}.csv")], **{NOISY: 1})
    for arguments in (("check", study), ("run", study), ("run", f"--{NOISY}"), ("init", study / "x")):
        done = headrace(*arguments)
        assert done.returncode and "title" in done.stderr and not controls(done.stdout + done.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("extra", [(), ("--", "--printshellcmds")])
def test_progress_summary_and_snakemakes_words_are_plain(extra, headrace, tmp_path):
    sites = [dam("upper", "g", name=NOISY), {"id": "lower", "flow": {"file": f"{NOISY}.csv"}}]
    (tmp_path / f"{NOISY}.csv").write_text(f"date,flow\n{NOISY},{NOISY}\n")
    study, out = file_study(tmp_path, sites=sites), tmp_path / "out"
    done = succeeded(headrace("run", study, "--out", out, "--cores", 1, *extra))
    assert "title" in done.stdout and not controls(done.stdout + done.stderr)
