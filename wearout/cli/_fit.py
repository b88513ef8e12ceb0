"""``wearout fit``"""

import dataclasses
from typing import Annotated, Any

import typer

import wearout
from wearout.cli._options import AsJson, whole_number
from wearout.cli._output import complain, show, show_result
from wearout.cli._output_paths import require_usable
from wearout.cli._plotting import PlotFile, prepare_plot, save_plot
from wearout.common._errors import non_negative, quoted
from wearout.model import Costs, Model, WearoutError


def _option(panel: str, metavar: str, text: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False, **more)


_LOG, _FIT, _COSTS = "Reading the log", "The fit", "The decision"
_STAGE_TRENDS = "none, geometric, alpha-series, partial-product, partial-sum"
_Base = Annotated[str | None, _option(_FIT, "FAMILY", "exponential, weibull, gamma or lognormal.")]


def fit(
    log: Annotated[
        str, typer.Argument(metavar="LOG", help="A failure log: CSV, other text, or xlsx.", show_default=False)
    ],
    unit_column: Annotated[str | None, _option(_LOG, "NAME", "Which unit: a name, a number from 1, or none.")] = None,
    time_column: Annotated[str | None, _option(_LOG, "NAME", "When it happened: a name, or a number from 1.")] = None,
    event_column: Annotated[str | None, _option(_LOG, "NAME", "What happened; or none.")] = None,
    repair_column: Annotated[str | None, _option(_LOG, "NAME", "How long the repair took; or none.")] = None,
    count_column: Annotated[str | None, _option(_LOG, "NAME", "Counts of failures, or of like units.")] = None,
    entry_column: Annotated[str | None, _option(_LOG, "NAME", "The age or date at which observation began.")] = None,
    lower_column: Annotated[str | None, _option(_LOG, "NAME", "When the unit was last known to work.")] = None,
    installed_column: Annotated[str | None, _option(_LOG, "NAME", "When each unit was new.")] = None,
    end_column: Annotated[str | None, _option(_LOG, "NAME", "Until when each unit was observed.")] = None,
    ignore_column: Annotated[list[str] | None, _option(_LOG, "NAME", "One that does not matter. Repeatable.")] = None,
    layout: Annotated[str | None, _option(_LOG, "KIND", "events; or columns or rows, one for each unit.")] = None,
    counts: Annotated[str | None, _option(_LOG, "KIND", "at a row's time, since the row before, or by then.")] = None,
    survivors: Annotated[
        int | None, _option(_LOG, "COUNT", "Units that never failed and have no row.", parser=whole_number)
    ] = None,
    times: Annotated[str | None, _option(_LOG, "KIND", "cumulative, gaps, or lives of separate units.")] = None,
    clock: Annotated[str | None, _option(_LOG, "KIND", "operating, or calendar if the times include repairs.")] = None,
    event: Annotated[
        list[str] | None, _option(_LOG, "LABEL=MEANING", "Such as overhaul=replacement. Repeatable.")
    ] = None,
    start: Annotated[
        str | None, _option(_LOG, "TIME", "When units with no start row were new, or records began.")
    ] = None,
    end: Annotated[
        str | None, _option(_LOG, "TIME", "When observation ended, for units with no end row; or last-failure.")
    ] = None,
    ties: Annotated[str, _option(_LOG, "RULE", "censor (the default) or merge failures at one time.")] = "censor",
    time_unit: Annotated[str | None, _option(_LOG, "UNIT", "Such as hours. Dates become days if left out.")] = None,
    repair_unit: Annotated[str | None, _option(_LOG, "UNIT", "The unit of the repair durations.")] = None,
    dates: Annotated[str | None, _option(_LOG, "ORDER", "dmy, mdy or ymd.")] = None,
    decimal: Annotated[str | None, _option(_LOG, "MARK", "point or comma.")] = None,
    sheet: Annotated[str | None, _option(_LOG, "NAME", "A workbook's sheet.")] = None,
    trend: Annotated[
        str | None, _option(_FIT, "KIND", f"{_STAGE_TRENDS}, minimal-repair, kijima-1 or kijima-2.")
    ] = None,
    base: _Base = None,
    repair_trend: Annotated[str | None, _option(_FIT, "KIND", "One of the first five trends.")] = None,
    repair_base: _Base = None,
    everything: Annotated[bool, _option(_FIT, "", "Show every candidate.", "--all")] = False,
    costs: Annotated[str | None, _option(_COSTS, "SCENARIO", "Take costs from this file; flags override it.")] = None,
    replacement_cost: Annotated[float | None, _option(_COSTS, "COST", "For each replacement.")] = None,
    failure_cost: Annotated[float | None, _option(_COSTS, "COST", "For each failure.")] = None,
    reward_rate: Annotated[float | None, _option(_COSTS, "RATE", "Earned per unit of operating time.")] = None,
    repair_rate: Annotated[float | None, _option(_COSTS, "RATE", "Cost per unit of repair time.")] = None,
    replacement_rate: Annotated[float | None, _option(_COSTS, "RATE", "Cost per unit of replacement time.")] = None,
    replacement_time: Annotated[float | None, _option(_COSTS, "TIME", "How long a replacement takes.")] = None,
    policy: Annotated[str | None, _option(_COSTS, "FAMILY", "Such as N or 'T,N'; all that suit if left out.")] = None,
    horizon: Annotated[float | None, _option(_COSTS, "TIME", "How far ahead to forecast failures and cost.")] = None,
    resamples: Annotated[int, _option(_COSTS, "B", "Of the bootstrap; 200 if left out.", parser=whole_number)] = 200,
    seed: Annotated[int | None, _option(_COSTS, "S", "Drawn, and reported, if left out.", parser=whole_number)] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Write the fit as a scenario file.")] = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """Fit a model to a failure log and, given costs, choose a replacement policy."""
    from wearout.fitting.reporting._report import as_text

    require_usable({"the log": log, "--out": out, "--plot": plot})
    if plot is not None:
        prepare_plot(plot)
    flags = {
        "replacement-cost": replacement_cost,
        "failure-cost": failure_cost,
        "reward-rate": reward_rate,
        "repair-rate": repair_rate,
        "replacement-rate": replacement_rate,
    }
    result = wearout.fit(
        log,
        unit_column=unit_column,
        time_column=time_column,
        event_column=event_column,
        repair_column=repair_column,
        count_column=count_column,
        entry_column=entry_column,
        lower_column=lower_column,
        installed_column=installed_column,
        end_column=end_column,
        ignore_columns=ignore_column or (),
        layout=layout,
        counts=counts,
        survivors=survivors,
        times=times,
        clock=clock,
        events=dict(map(_meaning, event or ())),
        start=start,
        end=end,
        ties=ties,
        time_unit=time_unit,
        repair_unit=repair_unit,
        dates=dates,
        decimal=decimal,
        sheet=sheet,
        trend=trend,
        base=base,
        repair_trend=repair_trend,
        repair_base=repair_base,
        costs=_costs(costs, flags),
        replacement_time=replacement_time,
        policy=policy,
        horizon=horizon,
        resamples=resamples,
        seed=seed,
    )
    try:
        if out is not None:
            result.save(out)
            complain(f"wrote {out}" + ("" if result.model else ", with placeholders for the costs"))
        if plot is not None:
            save_plot(result.plot()[0, 0], plot)
            complain(f"wrote {plot}")
    finally:
        if as_json:
            show_result(result, as_json)
        else:
            show(as_text(result, everything=everything))


def _meaning(text: str) -> tuple[str, str]:
    label, equals, meaning = text.rpartition("=")
    if not equals:
        raise WearoutError(f"write --event as LABEL=MEANING, such as overhaul=replacement, not {quoted(text)}")
    return label, meaning


def _costs(scenario: str | None, flags: dict[str, float | None]) -> Costs | Model | None:
    given = {
        flag.removesuffix("-cost").replace("-", "_"): non_negative(f"--{flag}", value)
        for flag, value in flags.items()
        if value is not None
    }
    if scenario is not None:
        from wearout.fitting.decision._setting import setting_of

        model = setting_of(scenario, None)
        assert model is not None
        costs = dataclasses.replace(model.costs, **given)
        return Model(model.operating, model.repair, model.replacement, costs=costs, delay=model.delay)
    if given and "replacement" not in given:
        raise WearoutError("a decision needs the cost of a replacement too: give --replacement-cost")
    return Costs(**given) if given else None
