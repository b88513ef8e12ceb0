"""``wearout validate``"""

from typing import Annotated

import typer

from wearout.cli._exits import CHECK_FAILED
from wearout.cli._options import AsJson, Threads, whole_number
from wearout.cli._output import complain, progress_bar, show, show_result


def validate(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="PAPER", help="Such as multistate; all five if left out.", show_default=False),
    ] = None,
    cells: Annotated[
        bool, typer.Option("--cells", help="Show every claim and table cell, as naming one paper does.")
    ] = False,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write report.html, report.json and report.csv here.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 unless every claim holds.")] = False,
    seed: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="S", help="Fixed, and reported, if left out.")
    ] = None,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Hold the papers' theorems, steps and tables against exact values and simulation."""
    from wearout import validation
    from wearout.validation._export import require_folder
    from wearout.validation._terminal import summary

    if out is not None:
        require_folder(out)
    with progress_bar("validating") as progress:
        report = validation.validate(*papers or (), seed=seed, threads=threads, progress=progress)
    # Files come first, so that a closed pipe cannot lose them; a failure to write them loses no result either.
    try:
        if out is not None:
            complain(f"wrote {', '.join(map(str, report.save(out)))}")
    finally:
        if as_json:
            show_result(report, as_json)
        else:
            show(*summary(report, cells=cells or len(papers or ()) == 1))
    if not report.engines_agree or (strict and not report.all_hold):
        raise typer.Exit(CHECK_FAILED)
