"""The tables of the built-in papers, as their files give them."""

import tomllib

from wearout.papers._files import FOLDER


def cells(paper, claim):
    claims = tomllib.loads((FOLDER / f"{paper}.toml").read_text(encoding="utf-8"))["claims"]
    return {int(n): text for each in claims if each["id"] == claim for n, text in each["table"].items()}


ALPHA_SERIES_B, ALPHA_SERIES_C = (cells("alpha-series-shock", each) for each in ("table-b", "table-c"))
PARTIAL_PRODUCT = cells("partial-product", "table-5.1")
