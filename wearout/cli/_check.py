"""``wearout check``"""

from functools import partial
from typing import Annotated, Any

import typer

from wearout.cli._audit import Out, Seed, Strict, run_audit
from wearout.cli._options import AsJson, Scenario, Threads


def _layout_option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="If the table leaves it open", show_default=False)


def check(
    scenario: Scenario,
    table: Annotated[
        str, typer.Argument(metavar="TABLE", help="Printed cost rates: CSV, pasted text, or xlsx.", show_default=False)
    ],
    policy: Annotated[
        str,
        typer.Option(metavar="FAMILY", help="What the table varies: 'N', 'T,N', 'U-,N=15' …", show_default=False),
    ],
    out: Out = None,
    strict: Strict = False,
    columns: Annotated[str | None, _layout_option("NAMES", "What each column holds, such as 'N,cost,-'.")] = None,
    across: Annotated[
        str | None, _layout_option("NAME", "N or limit: what runs across the top of a wide table.")
    ] = None,
    decimal: Annotated[str | None, _layout_option("MARK", "point or comma.")] = None,
    sheet: Annotated[str | None, _layout_option("NAME", "A workbook's sheet.")] = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Hold a table of cost rates, and its minimum, against exact values and simulation."""
    from wearout import validation

    reading: dict[str, Any] = {"columns": columns, "across": across, "decimal": decimal, "sheet": sheet}
    audit = partial(validation.check, scenario, table, policy, seed=seed, threads=threads, **reading)
    run_audit(audit, out, strict, as_json, cells=True, table=table)
