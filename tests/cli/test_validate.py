import dataclasses
import functools
import json

from commands import as_json, run

from wearout import analytic, validation


def test_one_paper_shows_its_cells_and_two_do_not(monkeypatch):
    monkeypatch.setattr(validation, "validate", functools.cache(validation.validate))
    assert "-8.44271604" in run("validate", "partial-product").stdout
    both = ("validate", "partial-product", "quasi-renewal-shock")
    brief = run(*both).stdout
    assert "-8.44271604" not in brief and "root errors" in brief and len(brief.splitlines()) < 25
    assert "-8.44271604" in run(*both, "--cells").stdout


def test_strict_and_out(tmp_path):
    report = as_json("validate", "partial-product", "--strict", "--seed", 5, "--out", tmp_path, status=1)
    assert (report["schema"], report["seed"], report["engines_agree"]) == (1, 5, True)
    assert json.loads((tmp_path / "report.json").read_text()) == report
    assert (tmp_path / "report.csv").read_text(encoding="utf-8").count("table-5.1,fails,as printed,cell") == 12
    assert "Seed 5" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_engines_that_disagree(monkeypatch, tmp_path):
    honest = analytic.evaluate
    monkeypatch.setattr(analytic, "evaluate", lambda *args: dataclasses.replace(honest(*args), uptime=99.0))
    assert "SELF-CHECK FAILED" in run("validate", "partial-product", "--out", tmp_path, status=1).stdout
    assert "The two engines disagree" in (tmp_path / "report.html").read_text(encoding="utf-8")
