"""``wearout sweep``"""

import logging
import sys
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated

import typer

import wearout
from wearout.cli._options import AsJson, Discount, Horizon, ObjectiveFlag, Scenario, load_model, whole_number
from wearout.cli._output import complain
from wearout.cli._output_paths import require_usable
from wearout.cli._plotting import PlotFile, prepare_plot, save_plot
from wearout.cli._sweep_output import save_csv, show_csv, show_json, show_table
from wearout.common._errors import quoted
from wearout.common._warnings import redirected, silenced
from wearout.model import WearoutError
from wearout.model._policy import CLOCKS

if TYPE_CHECKING:
    import pandas as pd

_EXAMPLE = "as in --vary 'costs.failure=0,100,200' --vary 'N=1..20'"
_STANDARD_OUTPUT = "-"


def sweep(
    scenario: Scenario,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=VALUES",
            help="Such as 'costs.failure=0,100,200', 'N=1..20', 'T=50..500 by 25' or 'T=1..1000 in 10 log'. "
            "Repeat it for a grid.",
            show_default=False,
        ),
    ],
    policy: Annotated[
        list[str] | None,
        typer.Option(
            "--policy",
            metavar="POLICY",
            help="Such as 'T=220,N=15'. Open parts, as in 'T,N', are optimised at each point. Repeat it, or write "
            "'all', to compare. If left out: the parts that are varied, or else the best N, or the best of a "
            "cycle's variables together.",
        ),
    ] = None,
    method: Annotated[
        str,
        typer.Option(metavar="HOW", help="exact; simulate by events or fast; or auto, which is exact where it can be."),
    ] = "auto",
    cycles: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="N", help="Cycles to simulate at each point.")
    ] = None,
    precision: Annotated[
        float | None, typer.Option(metavar="REL", help="Or simulate until the 95% interval is within this share.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="S", help="Drawn, and reported, if left out.")
    ] = None,
    min_availability: Annotated[
        float | None, typer.Option(metavar="A", help="Search only policies that are at least this available.")
    ] = None,
    discount: Discount = None,
    horizon: Horizon = None,
    objective: ObjectiveFlag = "cost",
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Write the table here, as CSV.")] = None,
    checkpoint: Annotated[
        str | None, typer.Option(metavar="FILE", help="Keep finished points here; the same command resumes.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="K", help="Processes to use; all cores if left out.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster at tcp://HOST:PORT instead.")
    ] = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """Vary scenario parameters and policy values over a grid, exactly or by simulation."""
    model, axes = load_model(scenario), _axes(vary)
    policies = policy or (_implied_policies(axes) if isinstance(model, wearout.Model) else None)
    require_usable({"the scenario": scenario, "--checkpoint": checkpoint, "--out": out, "--plot": plot})
    if plot is not None:
        prepare_plot(plot)
        if len(axes) > 2:
            raise WearoutError(f"--plot draws one or two parameters, not {len(axes)}: vary fewer, or leave it out")
    if scheduler is not None:
        # A lost scheduler is reported in one line below; Dask would log tracebacks as well.
        logging.getLogger("distributed.client").disabled = True
    from wearout.sweeping._notices import BadPoints, SweepNotice

    # Bad points are reported later, with the table.
    with silenced(category=BadPoints), redirected(SweepNotice, lambda text: complain(f"warning: {text}")):
        table = wearout.sweep(
            model,
            policies,
            axes,
            method=method,
            cycles=cycles,
            precision=precision,
            seed=seed,
            min_availability=min_availability,
            discount=discount,
            horizon=horizon,
            objective=objective,
            checkpoint=checkpoint,
            workers=workers,
            client=scheduler,
        )
    if seed is None and table.attrs["seed"] is not None:
        complain(f"seed {table.attrs['seed']}")
    _save_and_show(table, out, plot, as_json)


def _save_and_show(table: "pd.DataFrame", out: str | None, plot: str | None, as_json: bool) -> None:
    problems = table["problem"][table["problem"] != ""]
    has_results, saved = len(problems) < len(table), False
    # Files come first, so that a closed pipe cannot lose them; a failure to write them loses no result either.
    try:
        if out and out != _STANDARD_OUTPUT and has_results:
            save_csv(table, out)
            saved = True
            complain(f"wrote {len(table):,} point{'s' * (len(table) > 1)} to {out}, as CSV")
        if plot is not None and has_results:
            from wearout.plot._sweeps._sweep import best_view

            save_plot(best_view(table), plot)
            complain(f"wrote {plot}")
    finally:
        if as_json:
            show_json(table)
        elif not saved:
            (show_table if out is None and sys.stdout.isatty() else show_csv)(table)
    if not has_results:
        raise WearoutError(f"no point has a result. The first: {problems.iloc[0]}")
    if len(problems):
        complain(f"warning: {len(problems):,} of {len(table):,} points have no result. The first: {problems.iloc[0]}")


def _axes(vary: list[str]) -> dict[str, str]:
    axes = {}
    for each in vary:
        name, equals, values = (part.strip() for part in each.strip("'\" ").partition("="))
        if not equals:
            raise WearoutError(f"--vary {quoted(each)} gives no values: write NAME=VALUES, {_EXAMPLE}")
        if name in axes:
            raise WearoutError(f"{quoted(name)} is varied twice: list all its values in one --vary")
        axes[name] = values
    return axes


def _implied_policies(varied: Collection[str]) -> list[str]:
    names = {name.upper().replace("⁺", "+").replace("⁻", "-") for name in varied}
    return [kind for kind in CLOCKS if kind.upper() in names] or ["N"]
