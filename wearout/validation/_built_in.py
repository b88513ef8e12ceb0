"""The built-in papers, each of which loads on use."""

from importlib import import_module
from typing import Any

from wearout.validation._claims._paper import Paper
from wearout.validation._measuring._systems import System

NAMES = ("alpha-series-shock", "partial-product", "quasi-renewal-shock", "partial-sum-shock", "multistate")


def _module(name: Any) -> Any:
    return import_module(f"wearout.papers._{name.replace('-', '_')}")


def built_in(name: str | None) -> Paper:
    paper: Paper = _module(name).PAPER
    return paper


def is_built_in(paper: Paper) -> bool:
    return paper.name in NAMES and built_in(paper.name) is paper


def systems_of(paper: Paper) -> list[System]:
    return list(_module(paper.name).SELF_CHECK) if is_built_in(paper) else []
