"""``wearout check``"""

from functools import partial
from typing import Annotated, Any

import typer

from wearout import validation
from wearout.cli._audit import Out, Seed, Strict, run_audit
from wearout.cli._options import AsJson, Discount, Horizon, ObjectiveFlag, Scenario, Threads


def _layout_option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="If the table leaves it open", show_default=False)


def check(
    scenario: Scenario,
    table: Annotated[
        str,
        typer.Argument(
            metavar="TABLE", help="Printed cost rates or optima: CSV, pasted text, or xlsx.", show_default=False
        ),
    ],
    policy: Annotated[
        str,
        typer.Option(
            metavar="FAMILY", help="What the table varies or searches: 'N', 'T,N', 'U-,N=15' …", show_default=False
        ),
    ],
    optima: Annotated[
        bool,
        typer.Option(
            "--optima", metavar="", help="Each row claims the best policy of the family, and perhaps its cost rate."
        ),
    ] = False,
    mapping: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar="EQUATION",
            help="What a heading means, such as 'costs.failure = cK/cT - 1'. Repeat it for each.",
            show_default=False,
        ),
    ] = None,
    discount: Discount = None,
    horizon: Horizon = None,
    objective: ObjectiveFlag = "cost",
    out: Out = None,
    strict: Strict = False,
    skip: Annotated[list[str] | None, _layout_option("HEADING", "A column that has no bearing on the rest.")] = None,
    columns: Annotated[str | None, _layout_option("NAMES", "What each column holds, such as 'N,cost,-'.")] = None,
    across: Annotated[
        str | None, _layout_option("NAME", "What runs across the top: N, limit, a parameter or a heading.")
    ] = None,
    decimal: Annotated[str | None, _layout_option("MARK", "point or comma.")] = None,
    sheet: Annotated[str | None, _layout_option("NAME", "A workbook's sheet.")] = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Compare a table of cost rates, or of optima, with exact values and simulation."""
    reading: dict[str, Any] = {"columns": columns, "across": across, "decimal": decimal, "sheet": sheet}
    reading |= {"optima": optima, "mapping": mapping or (), "skip": skip or ()}
    criteria: dict[str, Any] = {"discount": discount, "horizon": horizon, "objective": objective}
    audit = partial(validation.check, scenario, table, policy, seed=seed, threads=threads, **reading, **criteria)
    run_audit(audit, out, strict, as_json, cells=True, table=table)
