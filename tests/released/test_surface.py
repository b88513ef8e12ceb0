"""Programs written against a release keep working. Never edit a release's folder: it stands for what users have."""

from pathlib import Path

import pytest
from released import surface

import wearout

RELEASES = [pytest.param(each.parent, id=each.parent.name) for each in Path(__file__).parent.glob("*/flags.txt")]


def recorded(release, part):
    return set((release / f"{part.__name__}.txt").read_text().splitlines())


@pytest.mark.parametrize("part", surface.PARTS)
@pytest.mark.parametrize("release", RELEASES)
def test_nothing_released_is_gone(release, part):
    assert surface.broken(recorded(release, part), surface.listed(part, release)) == []


@pytest.mark.parametrize(
    ("changed", "noticed"),
    [
        (lambda model, rule: None, "wearout.evaluate(policy)"),
        (lambda policy, model: None, "wearout.evaluate(model) at 0"),
        (lambda model, *, policy: None, "wearout.evaluate(policy) at 1"),
        (lambda model, policy, *, accuracy: None, "wearout.evaluate requires accuracy"),
    ],
)
@pytest.mark.parametrize("release", RELEASES)
def test_a_changed_signature_is_noticed(release, changed, noticed, monkeypatch):
    monkeypatch.setitem(vars(wearout), "evaluate", changed)
    part = surface.names_and_arguments
    assert noticed in surface.broken(recorded(release, part), set(part()))
