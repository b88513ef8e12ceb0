"""``wearout validate``"""

from functools import partial
from typing import Annotated

import typer

from wearout import validation
from wearout.cli._audit import Out, Seed, Strict, run_audit
from wearout.cli._options import AsJson, Threads


def validate(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PAPER",
            help="A built-in paper: alpha-series-shock, partial-product, quasi-renewal-shock, partial-sum-shock or "
            "multistate; all five if left out. Or a FILE.toml: your own paper, or a scenario of a catalogue model. A "
            "FILE.py is run as code, for its papers or its MODEL.",
            show_default=False,
        ),
    ] = None,
    cells: Annotated[
        bool, typer.Option("--cells", metavar="", help="Show every claim and table cell, as naming one paper does.")
    ] = False,
    out: Out = None,
    strict: Strict = False,
    seed: Seed = None,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Compare the papers' theorems, steps and tables with exact values and simulation."""
    audit = partial(validation.validate, *papers or (), seed=seed, threads=threads)
    run_audit(audit, out, strict, as_json, cells or len(papers or ()) == 1)
