"""``wearout.fit``"""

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
from wearout.fitting.estimation._candidates import FEWEST, Ranking, rank
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._likelihood import NoFit
from wearout.fitting.estimation._trends import SHAPES
from wearout.fitting.reading._log import counted, read_log
from wearout.fitting.reading._options import Options
from wearout.fitting.reporting._conclusions import about_decision, about_fit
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
    """Fit every trend and base to a failure log: a path, a DataFrame or an array. With ``costs``, choose a policy.

    The keywords are the flags of ``wearout fit``, so ``times="gaps"`` answers a message that asks for
    ``--times gaps``. ``events`` maps labels to meanings, as in ``{"overhaul": "replacement"}``.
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
        operating = _ranking(log.operating, "operating", *asked)
    except NoFit as problem:
        raise grid.error(None, "\n  ".join([f"{problem}. It was read like this:", *log.reading])) from None
    warnings, repair = [*log.warnings, *about_fit(operating, "operating")], None
    if len(log.repair.length) or any(asked_of_repairs):
        try:
            repair = _ranking(log.repair, "repair", *asked_of_repairs)
            warnings += about_fit(repair, "repair")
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
            decision, doubts = decide(model, (operating, repair), family, int(resamples), seed, report)
        warnings += about_decision(decision, model, operating, repair) + doubts
    path = str(real_path(source)) if is_path else None
    return Fit(grid.name, log.reading, log.time_unit, operating, repair, model, decision, tuple(warnings), path)


def _asked(prefix: str, trend: str | None, base: str | None) -> tuple[str | None, str | None]:
    return (
        None if trend is None else one_of(prefix + "trend", trend, SHAPES),
        None if base is None else one_of(prefix + "base", base, BASES),
    )


def _ranking(periods: Periods, clock: str, trend: str | None, base: str | None) -> Ranking:
    if (count := periods.count(EXACT)) < FEWEST:
        raise NoFit(
            f"has too little data: {counted(count, f'complete {clock} time')} above zero, and a fit needs {FEWEST}"
        )
    try:
        return rank(periods, clock, trend, base)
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
