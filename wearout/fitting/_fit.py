"""``fit``: read a log, select a model of its times, and choose a policy."""

import contextlib
import numbers
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from wearout.common._arguments import checked_seed, one_of
from wearout.common._errors import positive, quoted
from wearout.common._files import PathLike, real_path
from wearout.common._garbage import collecting_seldom
from wearout.common._progress import reporter
from wearout.fitting._periods import COUNTED, SERVICED, SHORTER, Periods
from wearout.fitting._result import Fit
from wearout.fitting.decision._decide import MOST_RESAMPLES, decide, with_resamples
from wearout.fitting.decision._forecast import forecast, usual_horizon
from wearout.fitting.decision._setting import PLACEHOLDER, setting_of
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._bootstrap import Resampler
from wearout.fitting.estimation._candidates import FEWEST_FAILURES, ModelSelection, process_of, select_model
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._newton import NoFit
from wearout.fitting.estimation._trends import EVERY_TREND, KIJIMA_1, TRENDS, VIRTUAL_AGES
from wearout.fitting.reading._log import read_log
from wearout.fitting.reading._options import Options
from wearout.fitting.reading._words import counted
from wearout.fitting.reporting._conclusions import decision_warnings, fit_warnings, forecast_warnings
from wearout.model import Costs, Model, PolicyFamily, WearoutError
from wearout.tables import grid_of, read_table

_FORECAST_RESAMPLES = 60


def fit(
    source: Any,
    *,
    unit_column: str | int | None = None,
    time_column: str | int | None = None,
    event_column: str | int | None = None,
    repair_column: str | int | None = None,
    count_column: str | int | None = None,
    entry_column: str | int | None = None,
    lower_column: str | int | None = None,
    installed_column: str | int | None = None,
    end_column: str | int | None = None,
    ignore_columns: Sequence[str | int] = (),
    layout: str | None = None,
    counts: str | None = None,
    survivors: int | None = None,
    times: str | None = None,
    clock: str | None = None,
    events: Mapping[Any, str] | None = None,
    start: Any = None,
    end: Any = None,
    ties: str = "censor",
    time_unit: str | None = None,
    repair_unit: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    trend: str | None = None,
    base: str | None = None,
    repair_trend: str | None = None,
    repair_base: str | None = None,
    costs: Costs | Model | PathLike | None = None,
    replacement_time: float | None = None,
    policy: str | None = None,
    horizon: float | None = None,
    resamples: int = 200,
    seed: int | None = None,
    progress: Callable[[int, int], object] | bool | None = None,
) -> Fit:
    """Fit every trend and base distribution to a failure log and, given costs, choose a policy.

    The keywords are the flags of ``wearout fit``, so ``times="gaps"`` answers a message that asks for
    ``--times gaps``. What is left out is inferred from the log, and the result's ``reading`` says how.

    Parameters
    ----------
    source : str, path-like, DataFrame, dict or array-like
        The log: a text or xlsx file, a table of columns, or the times alone.
    unit_column : str or int, optional
        The name or number of the column that says which unit a row is about.
    time_column : str or int, optional
        The column of times or dates.
    event_column : str or int, optional
        The column that says what happened. With none, each row is a failure.
    repair_column : str or int, optional
        The column of repair durations.
    count_column : str or int, optional
        The column that counts a row's failures, or the like units that it stands for.
    entry_column : str or int, optional
        The column of the age, or the date, at which observation of a row began.
    lower_column : str or int, optional
        The column of the last time at which a row's unit was known to work.
    installed_column : str or int, optional
        The column that says when each unit was new.
    end_column : str or int, optional
        The column that says until when each unit was observed.
    ignore_columns : sequence of str or int, optional
        Columns that do not matter, and are neither used nor asked about.
    layout : {"events", "columns", "rows"}, optional
        Whether the log has a row for each event, or a column or a row of times for each unit.
    counts : {"at", "since", "by"}, optional
        Whether a row's failures happened at its time, since the row before, or at any age up to its time.
    survivors : int, optional
        The number of units that never failed, and have no row.
    times : {"cumulative", "gaps", "lives"}, optional
        Whether the times run from the start, or from the row before, or are each the life of a separate unit.
    clock : {"operating", "calendar"}, optional
        Whether the times leave out the repairs, or include them.
    events : mapping, optional
        The meaning of labels in the event column, as in ``{"overhaul": "replacement"}``.
    start : float, str or date, optional
        When the units with no start row were new.
    end : float, str or date, optional
        When observation ended, for the units with no end row; or ``"last-failure"``.
    ties : {"censor", "merge"}, default "censor"
        Whether a gap of zero counts as a very short period, or merges two failures into one.
    time_unit : {"seconds", "minutes", "hours", "days", "weeks", "years"}, optional
        The unit of the times. For a log of dates, the unit of the results.
    repair_unit : str, optional
        The unit of the repair durations, from the same list.
    dates : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year in a date.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    sheet : str or int, optional
        The sheet of a workbook.
    trend : str, optional
        The trend of the operating times: ``"none"``, ``"geometric"``, ``"alpha-series"``, ``"partial-product"``,
        ``"partial-sum"``, ``"minimal-repair"``, ``"kijima-1"`` or ``"kijima-2"``. If left out, AICc and the test for
        trend choose it.
    base : {"exponential", "weibull", "gamma", "lognormal"}, optional
        The base distribution of the operating times. If left out, AICc chooses it.
    repair_trend : str, optional
        One of the first five trends, for the repair times.
    repair_base : str, optional
        As ``base``, for the repair times.
    costs : Costs, Model, str or path-like, optional
        The costs. A model or a scenario file also gives the replacement time and the delay, and the repair times if
        the log has none. Without costs, no policy is chosen.
    replacement_time : float, optional
        How long a replacement takes.
    policy : str, optional
        The family to search, as in `optimize`. If left out, all that suit the fitted model are weighed.
    horizon : float, optional
        How far ahead to forecast the failures and costs of the units in service. With costs, it defaults to about a
        quarter of the greatest age in the log.
    resamples : int, default 200
        The number of bootstrap resamples, from 0 to 100,000.
    seed : int, optional
        The seed of the bootstrap. If left out, one is drawn and reported.
    progress : bool or callable, optional
        Whether to show the bootstrap's progress, or a function of ``(done, total)``.

    Returns
    -------
    Fit
        The fitted candidates and the chosen ones, and with costs the model and the best policy.

    Raises
    ------
    WearoutError
        If the log cannot be read, can be read in more than one way, or has too little data.

    Examples
    --------
    >>> result = wearout.fit("examples/pump-log.csv")
    >>> chosen = result.operating.chosen
    >>> chosen.trend, chosen.base, round(chosen.parameters["ratio"], 3)
    ('geometric', 'weibull', 1.093)
    """
    options = Options(
        columns={
            "unit": unit_column,
            "time": time_column,
            "event": event_column,
            "repair": repair_column,
            "count": count_column,
            "entry": entry_column,
            "lower": lower_column,
            "installed": installed_column,
            "end": end_column,
        },
        ignored=ignore_columns,
        layout=layout,
        counts=counts,
        survivors=survivors,
        times=times,
        clock=clock,
        events={} if events is None else events,
        dates=dates,
        decimal=decimal,
        start=start,
        end=end,
        time_unit=time_unit,
        repair_unit=repair_unit,
        ties=ties,
    )
    asked = _asked("", trend, EVERY_TREND, base)
    asked_of_repairs = _asked("repair_", repair_trend, TRENDS, repair_base)
    setting, seed = setting_of(costs, replacement_time), checked_seed(seed)
    family = None if policy is None else PolicyFamily.parse(policy)
    horizon = None if horizon is None else positive("--horizon", horizon)
    built_in_only = setting is not None and family is not None and family.kind not in ("N", "T")
    if built_in_only and asked[0] in VIRTUAL_AGES:
        raise WearoutError(f"the trend {asked[0]} has only the policies T and N, not {family}")
    if (
        isinstance(resamples, bool)
        or not isinstance(resamples, numbers.Integral)
        or not 0 <= resamples <= MOST_RESAMPLES
    ):
        raise WearoutError(f"--resamples must be a whole number from 0 to {MOST_RESAMPLES:,}, not {quoted(resamples)}")

    is_path = isinstance(source, str | os.PathLike)
    with collecting_seldom():  # Reading makes a tuple of every cell.
        grid = read_table(source, sheet=sheet, decimal=decimal) if is_path else grid_of(source)
        log = read_log(grid, options)
    periods, warnings = log.operating, list(log.warnings)
    needs_last_failure = asked[0] == KIJIMA_1 or (asked[0] == "none" and asked[1] not in (None, "exponential"))
    if periods.hides_history and needs_last_failure and not periods.count(COUNTED) + periods.count(SERVICED):
        periods = periods.after_seen_failures()
        warnings.append(
            "The model asked for needs the time of the last failure, so after each break in observation the log is "
            f"used only from the first failure on: {counted(periods.failure_count, 'failure')} in all."
        )
    elif periods.hides_history:
        warnings.append(
            "Some failures were not seen or not timed, so only the models that need no history are fitted: a steady "
            "rate, and minimal repair."
        )
    try:
        operating = _selection(periods, "operating", *asked, virtual_ages=not built_in_only)
    except NoFit as problem:
        raise grid.error(None, "\n  ".join([f"{problem}. It was read like this:", *log.reading, *warnings])) from None
    warnings, repair = [*warnings, *fit_warnings(operating, "operating")], None
    if len(log.repair.length) or any(asked_of_repairs):
        try:
            repair = _selection(log.repair, "repair", *asked_of_repairs, virtual_ages=False)
            warnings += fit_warnings(repair, "repair")
        except NoFit as problem:
            if any(asked_of_repairs):
                raise grid.error(None, str(problem)) from None
            warnings.append(f"Repairs are not fitted: the log {problem}.")

    if built_in_only:
        warnings.append(f"Minimal repair and the Kijima models are not fitted, as they have no policy {family}.")
    system = System(process_of(operating.chosen), repair and process_of(repair.chosen), setting or PLACEHOLDER)
    streams, draw = np.random.SeedSequence(seed).spawn(int(resamples)), _resampling(system, operating, repair)
    decision, others, outlook = None, [], None
    if setting is not None:
        if not repair and setting.repair.distribution.mean > 0:
            warnings.append("The repair times are those of the scenario that gave the costs, not of the log.")
        decision, search_warnings = decide(system, operating, family, seed)
        with reporter(progress, "resampling", "logs") as report:
            decision, bootstrap_warnings = with_resamples(decision, draw, streams, system, report)
        warnings += decision_warnings(decision, system, operating, repair) + search_warnings + bootstrap_warnings
        others = [each for each, _ in decision._draws]
    for stream in streams[:_FORECAST_RESAMPLES] if horizon and not decision else ():
        with contextlib.suppress(NoFit):
            others.append(draw(np.random.default_rng(stream)))
    if horizon or decision:
        outlook = forecast(system, others, decision and decision.policy, horizon or usual_horizon(log.operating), seed)
        warnings += forecast_warnings(outlook, log.operating) if horizon else []
    model = None if setting is None else system.model
    path = str(real_path(source)) if is_path else None
    return Fit(
        grid.name,
        log.reading,
        log.time_unit,
        operating,
        repair,
        model,
        decision,
        outlook,
        tuple(warnings),
        system,
        path,
    )


def _resampling(
    system: System, operating: ModelSelection, repair: ModelSelection | None
) -> Callable[[np.random.Generator], System]:
    times, repairs = Resampler(operating), Resampler(repair) if repair else None
    return lambda random: System(times.draw(random), repairs.draw(random) if repairs else None, system.setting)


def _asked(prefix: str, trend: str | None, trends: Collection[str], base: str | None) -> tuple[str | None, str | None]:
    return (
        None if trend is None else one_of(prefix + "trend", trend, trends),
        None if base is None else one_of(prefix + "base", base, BASES),
    )


def _selection(periods: Periods, clock: str, trend: str | None, base: str | None, virtual_ages: bool) -> ModelSelection:
    if (count := periods.failure_count - periods.count(SHORTER)) < FEWEST_FAILURES:
        found = counted(count, f"complete {clock} time")
        raise NoFit(f"has too little data: {found} above zero, and a fit needs {FEWEST_FAILURES}")
    try:
        return select_model(periods, clock, trend, base, virtual_ages)
    except NoFit as problem:
        wanted = " and ".join(filter(None, [trend and f"trend {trend}", base and f"base {base}"]))
        raise NoFit(f"gives no fit of its {clock} times{wanted and ' with '}{wanted}: {problem}") from None
