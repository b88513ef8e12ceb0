"""``fit``: read a log, select a model of its times, and choose a policy."""

import numbers
import os
from collections.abc import Callable, Mapping
from typing import Any

from wearout.common._arguments import checked_seed, one_of
from wearout.common._errors import non_negative, quoted
from wearout.common._files import PathLike, real_path
from wearout.common._progress import reporter
from wearout.fitting._decision import MOST_RESAMPLES, decide
from wearout.fitting._periods import EXACT, Periods
from wearout.fitting._result import Fit
from wearout.fitting.estimation._candidates import FEWEST_PERIODS, ModelSelection, select_model
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._likelihood import NoFit
from wearout.fitting.estimation._trends import TRENDS
from wearout.fitting.reading._log import counted, read_log
from wearout.fitting.reading._options import Options
from wearout.fitting.reporting._conclusions import decision_warnings, fit_warnings
from wearout.model import Constant, Costs, Model, PolicyFamily, WearoutError, load
from wearout.tables import grid_of, read_table


def fit(
    source: Any,
    *,
    unit_column: str | int | None = None,
    time_column: str | int | None = None,
    event_column: str | int | None = None,
    repair_column: str | int | None = None,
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
    policy: str = "N",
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
    times : {"cumulative", "gaps"}, optional
        Whether the times run from the start, or from the row before.
    clock : {"operating", "calendar"}, optional
        Whether the times leave out the repairs, or include them.
    events : mapping, optional
        The meaning of labels in the event column, as in ``{"overhaul": "replacement"}``.
    start : float, str or date, optional
        When the units with no start row were new.
    end : float, str or date, optional
        When observation ended, for the units with no end row.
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
    trend : {"none", "geometric", "alpha-series", "partial-product", "partial-sum"}, optional
        The trend of the operating times. If left out, AICc and the test for trend choose it.
    base : {"exponential", "weibull", "gamma", "lognormal"}, optional
        The base distribution of the operating times. If left out, AICc chooses it.
    repair_trend : str, optional
        As ``trend``, for the repair times.
    repair_base : str, optional
        As ``base``, for the repair times.
    costs : Costs, Model, str or path-like, optional
        The costs. A model or a scenario file also gives the replacement time and the delay, and the repair times if
        the log has none. Without costs, no policy is chosen.
    replacement_time : float, optional
        How long a replacement takes.
    policy : str, default "N"
        The family to search, as in `optimize`.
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
        columns={"unit": unit_column, "time": time_column, "event": event_column, "repair": repair_column},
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
    asked, asked_of_repairs = _asked("", trend, base), _asked("repair_", repair_trend, repair_base)
    setting, family, seed = _setting(costs, replacement_time), PolicyFamily.parse(policy), checked_seed(seed)
    if (
        isinstance(resamples, bool)
        or not isinstance(resamples, numbers.Integral)
        or not 0 <= resamples <= MOST_RESAMPLES
    ):
        raise WearoutError(f"--resamples must be a whole number from 0 to {MOST_RESAMPLES:,}, not {quoted(resamples)}")

    is_path = isinstance(source, str | os.PathLike)
    grid = read_table(source, sheet=sheet, decimal=decimal) if is_path else grid_of(source)
    log = read_log(grid, options)
    try:
        operating = _selection(log.operating, "operating", *asked)
    except NoFit as problem:
        raise grid.error(None, "\n  ".join([f"{problem}. It was read like this:", *log.reading])) from None
    warnings, repair = [*log.warnings, *fit_warnings(operating, "operating")], None
    if len(log.repair.length) or any(asked_of_repairs):
        try:
            repair = _selection(log.repair, "repair", *asked_of_repairs)
            warnings += fit_warnings(repair, "repair")
        except NoFit as problem:
            if any(asked_of_repairs):
                raise grid.error(None, str(problem)) from None
            warnings.append(f"Repairs are not fitted: the log {problem}.")

    model = decision = None
    if setting is not None:
        repairs = repair.chosen.times if repair else setting.repair
        if not repair and repairs and repairs.distribution.mean > 0:
            warnings.append("The repair times are those of the scenario that gave the costs, not of the log.")
        model = Model(operating.chosen.times, repairs, setting.replacement, costs=setting.costs, delay=setting.delay)
        with reporter(progress, "resampling", "logs") as report:
            decision, bootstrap_warnings = decide(model, (operating, repair), family, int(resamples), seed, report)
        warnings += decision_warnings(decision, model, operating, repair) + bootstrap_warnings
    path = str(real_path(source)) if is_path else None
    return Fit(grid.name, log.reading, log.time_unit, operating, repair, model, decision, tuple(warnings), path)


def _asked(prefix: str, trend: str | None, base: str | None) -> tuple[str | None, str | None]:
    return (
        None if trend is None else one_of(prefix + "trend", trend, TRENDS),
        None if base is None else one_of(prefix + "base", base, BASES),
    )


def _selection(periods: Periods, clock: str, trend: str | None, base: str | None) -> ModelSelection:
    if (count := periods.count(EXACT)) < FEWEST_PERIODS:
        found = counted(count, f"complete {clock} time")
        raise NoFit(f"has too little data: {found} above zero, and a fit needs {FEWEST_PERIODS}")
    try:
        return select_model(periods, clock, trend, base)
    except NoFit as problem:
        wanted = " and ".join(filter(None, [trend and f"trend {trend}", base and f"base {base}"]))
        raise NoFit(f"gives no fit of its {clock} times{wanted and ' with '}{wanted}: {problem}") from None


def _setting(costs: Any, replacement_time: float | None) -> Model | None:
    """All that a log does not tell, as a model whose operating times are yet to be replaced."""
    if costs is None:
        if replacement_time is not None:
            raise WearoutError("--replacement-time needs costs too: give --replacement-cost, or --costs SCENARIO")
        return None
    model = load(costs) if isinstance(costs, str | os.PathLike) else costs
    if not isinstance(model, Model):
        model = Model(Constant(1), costs=costs)
    if replacement_time is None:
        return model
    pause = Constant(non_negative("--replacement-time", replacement_time))
    return Model(model.operating, model.repair, pause, costs=model.costs, delay=model.delay)
