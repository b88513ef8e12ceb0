"""Runs every example in the README and the docs, and follows every link."""

import re
import shlex
import shutil

import matplotlib.pyplot as plt
import pytest
from cases import EXAMPLES, ROOT

from wearout.cli import main

PAGES = [
    pytest.param(page, id=page.relative_to(ROOT).as_posix())
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
]
NOTEBOOKS = [pytest.param(each, id=each.name) for each in sorted((ROOT / "notebooks").glob("*.ipynb"))]


def examples(page):
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
        if language == "python":
            yield code
        elif language == "sh":
            lines = code.replace("\\\n", " ").splitlines()
            yield from (shlex.split(line, comments=True) for line in lines if line.startswith("wearout "))


@pytest.mark.parametrize("page", [each for each in PAGES if any(examples(each.values[0]))])
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    names = {"__name__": "example"}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, page.name, "exec"), names)
            continue
        monkeypatch.setattr("sys.argv", example)
        with pytest.raises(SystemExit) as exit_:
            main()
        assert exit_.value.code in ((0, 1) if "--strict" in example else (0,)), example
    plt.close("all")


def anchors(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", prose, re.M)}


def broken_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield path, anchor


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS)
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The title\n[a](page.md#the-title) [b](#gone) [c](gone.md)\n")
    assert list(broken_links(page)) == [("", "gone"), ("gone.md", "")]
