import csv
import io
import json
import math
import os

import numpy as np
import pytest

from wearout import Policy, WearoutError
from wearout.common._files import write_atomically
from wearout.common._formats import printable, safe_csv, strict_json


def test_writing_makes_folders_and_leaves_no_draft(tmp_path):
    write_atomically(tmp_path / "a" / "b.txt", "λ\n")
    assert [path.read_bytes() for path in (tmp_path / "a").iterdir()] == ["λ\n".encode()]


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    target = tmp_path / "kept"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(WearoutError, match=r"kept: cannot be written \(No space left"):
        write_atomically(target, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", [".", "file/below", "a\0b"])
def test_places_that_cannot_be_written(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(WearoutError, match="cannot be written"):
        write_atomically(tmp_path / name, "text")


def test_json_is_strict():
    text = strict_json({"λ": (math.inf, -math.inf, math.nan), "n": np.arange(2), "p": Policy(n=2), "x": np.float32(1)})
    assert text.isascii()
    assert json.loads(text) == {"λ": ["inf", "-inf", None], "n": [0, 1], "p": "N=2", "x": 1}


def test_csv_holds_no_formula_and_keeps_its_numbers():
    text = safe_csv(["=h"], [["=1+1", " @x", "-2+3", "+a", "-8.44", -1.5, -math.inf, None, "a,\nb"]])
    assert list(csv.reader(io.StringIO(text))) == [
        ["'=h"],
        ["'=1+1", "' @x", "'-2+3", "'+a", "-8.44", "-1.5", "-inf", "", "a,\nb"],
    ]


def test_control_characters_are_spelt_out():
    assert printable("é\x1b[2J\r\u202e\n") == "é\\x1b[2J\\r\\u202e\n"
