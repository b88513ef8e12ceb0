"""A fit as sections of sentences and tables, and those as terminal text or HTML."""

import bisect
import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace

from wearout.common._display import html_table, html_tag, text_table
from wearout.common._formats import printable
from wearout.fitting.decision._decide import AGE_REPLACEMENT, Decision, waits_for_failure
from wearout.fitting.decision._forecast import Forecast, Outlook
from wearout.fitting.decision._surface import never_replaces
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._candidates import Candidate, ModelSelection
from wearout.fitting.reporting._conclusions import FAR_BEYOND, label, verdict
from wearout.fitting.reporting._contents import FitContents
from wearout.model import Policy, PolicyFamily

Table = list[tuple[str, ...]]
"""The first row is the header, unless there are just two columns."""
Section = tuple[str, list[str | Table]]

_SHOWN = 5
_AGES_SHOWN = 4
_WIDTH = 100


def sections(fit: FitContents, *, everything: bool) -> Iterator[Section]:
    if fit.warnings:
        yield "Warnings", list(fit.warnings)
    yield f"How {fit.source} was read", list(fit.reading)
    for clock, selection in (("operating", fit.operating), ("repair", fit.repair)):
        if selection:
            yield (
                f"{clock.capitalize()} times",
                [verdict(selection, clock), chosen_rows(selection), *_ranked(selection, everything)],
            )
        if clock == "operating":
            yield "Mean cumulative failures per unit", [_mean_cumulative_rows(fit)]
    no_costs = "No costs were given. For a policy, give --replacement-cost and the other costs, or --costs SCENARIO."
    yield (
        "Decision",
        [*decision_parts(fit.decision, fit._system), *_compared(fit.decision)] if fit.decision else [no_costs],
    )
    if ahead := fit.forecast:
        span = f"{_number(ahead.horizon)} {fit.time_unit or 'units of time'}"
        yield f"The next {span} (see --horizon), for the {ahead.units:,} in service", _forecast_parts(ahead, fit)


def _digits(candidate: Candidate, name: str) -> int:
    """Enough to tell a ratio or a beta0 from 1."""
    off = abs(candidate.parameters[name] - 1)
    return min(16, max(4, 3 - math.floor(math.log10(off)))) if name in ("ratio", "beta0") and off else 4


def _number(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"


def chosen_rows(selection: ModelSelection) -> Table:
    chosen = selection.chosen
    rows: Table = [("chosen", f"{label(chosen.trend, chosen.base)}: {selection.reason}")]
    for name, value in chosen.parameters.items():
        estimate, low, high = (_number(each, _digits(chosen, name)) for each in (value, *chosen.intervals[name]))
        rows.append((name, f"{estimate}  (95%: {low} to {high})"))
    if selection.units_p_value is not None:
        finding = "differ" if selection._units_differ else "are not shown to differ"
        rows.append(("units", f"{finding} (p = {selection.units_p_value:.2g})"))
    return rows


def _ranked(selection: ModelSelection, everything: bool) -> list[str | Table]:
    table: Table = [("trend", "base", "ΔAICc", "log-lik", "parameters")]
    failed: dict[tuple[str, str], list[str]] = {}
    hidden = 0
    for place, each in enumerate(selection.candidates):
        if each.problem:
            failed.setdefault((each.trend, each.problem), []).append(each.base)
        elif everything or place < _SHOWN or each is selection.chosen:
            values = ", ".join(f"{name} {_number(v, _digits(each, name))}" for name, v in each.parameters.items())
            table.append((each.trend, each.base, f"{each.delta:.2f}", f"{each.log_likelihood:.3f}", values))
        else:
            hidden += 1
    lines = [f"and {hidden} with a higher AICc (--all shows them)"] if hidden else []
    alike: dict[tuple[str, str], list[str]] = {}
    for (trend, problem), bases in failed.items():
        every = len(bases) == sum(each.trend == trend for each in selection.candidates)
        alike.setdefault(("" if every else f" with {', '.join(bases)}", problem), []).append(trend)
    lines += [f"no fit for {', '.join(trends)}{bases}: {problem}" for (bases, problem), trends in alike.items()]
    return [table, *lines]


def _mean_cumulative_rows(fit: FitContents) -> Table:
    curve = fit.mean_cumulative
    wanted = [curve.ages[-1] * (k + 1) / _AGES_SHOWN for k in range(_AGES_SHOWN)]
    table: Table = [("age", "observed", "95% band", *curve.models)]
    for at in sorted({max(bisect.bisect_right(curve.ages, age * (1 + 1e-9)) - 1, 0) for age in wanted}):
        band = f"{_number(curve.low[at], 3)} to {_number(curve.high[at], 3)}"
        expected = (_number(values[at], 3) for values in curve.models.values())
        table.append((_number(curve.ages[at]), _number(curve.values[at], 3), band, *expected))
    return table


def _written(policy: Policy) -> str:
    if never_replaces(policy):
        return "never replace"
    return str(Policy(n=policy.n) if policy.limit == math.inf else replace(policy, limit=float(f"{policy.limit:.5g}")))


def _advice(policy: Policy, system: System) -> str:
    if never_replaces(policy):
        return "Replacing never pays under the fitted model: keep repairing."
    if waits_for_failure(policy, system) and policy.n == 1:
        return "Replacing a working unit never pays under the fitted model: replace only at failure (policy N=1)."
    limit, at_failure = _number(policy.limit, 5), "at failure" + f" {policy.n:,}" * (policy.n > 1)
    if policy.limit == math.inf:
        return f"Replace at failure {policy.n:,} (policy N={policy.n})."
    if policy.kind not in ("T", "U"):
        return f"Best policy: {policy}."
    first = f"at age {limit}" if policy.kind == "T" else f"when a unit's repairs have taken {limit} in all"
    second = "and repair until then" if policy.n == math.inf else f"or {at_failure} if that comes first"
    return f"Replace {first}, {second} (policy {_written(policy)})."


def _compared(decision: Decision) -> list[str | Table]:
    families: Table = [("family", "its best policy", "cost rate")]
    for name, (policy, rate) in decision.families.items():
        families.append((name + " (age replacement)" * (name == AGE_REPLACEMENT), _written(policy), _number(rate, 5)))
    rivals: Table = [("fits about as well", "its best policy", "the advice costs more by")]
    for each in decision.rivals:
        excess = f"{each.excess:.1%}" if each.excess < 10 else "over 1000%"
        rivals.append((label(each.trend, each.base), _written(each.policy), excess))
    tables = [table for table, fewest in ((families, 2), (rivals, 1)) if len(table) > fewest]
    return [] if decision.reach > FAR_BEYOND else [*tables]


def _forecast_parts(ahead: Forecast, fit: FitContents) -> list[str | Table]:
    def row(name: str, outlook: Outlook) -> tuple[str, ...]:
        if outlook.failures == math.inf:
            return (name, "too many to count", *["–"] * (2 + (outlook.cost is not None)))
        cost = [] if outlook.cost is None else [_number(float(f"{outlook.cost:.3g}"), 3)]
        bounds = _span(outlook.failures_range) if outlook.failures_range else "–"
        return (name, _number(float(f"{outlook.failures:.3g}"), 3), bounds, _number(outlook.replacements, 3), *cost)

    repairable = fit._system.operating.likelihood.periods.repairable
    table: Table = [("", "failures", "95% range", "replacements", *["cost"] * (fit.decision is not None))]
    table.append(row("repairing only" if repairable else "replacing at failure", ahead.without_policy))
    if ahead.with_policy and ahead.with_policy is not ahead.without_policy:
        table.append(row("with the policy", ahead.with_policy))
    return [table]


def decision_parts(decision: Decision, system: System) -> list[str | Table]:
    policy = decision.policy
    if decision.reach > FAR_BEYOND:
        return [
            "The data do not reach far enough to give a policy or a cost rate. Under the fitted model, replacing does "
            "not pay at any age that the log covers."
        ]
    advice = _advice(policy, system)
    rows: Table = [("cost rate", _number(decision.cost_rate, 5))]
    if decision.n_range and decision.cost_rate_range and decision.regret is not None:
        rows[0] = ("cost rate", f"{rows[0][1]}  (95%: {_span(decision.cost_rate_range)})")
        family = PolicyFamily.parse(decision.family)
        if family.n is None:
            rows.append(("best N", f"{_span(decision.n_range)} in 95% of resamples"))
        if decision.limit_range:
            rows.append((f"best {family.kind}", f"{_span(decision.limit_range)} in 95% of resamples"))
        if decision.never_share:
            rows.append(("never replace", f"best in {decision.never_share:.1%} of resamples"))
        regret = f"{decision.regret:.3g} per unit time; at most {decision.regret_95:.3g} in 95% of resamples"
        if decision.regret == math.inf:
            regret = "unbounded: in some resamples failures come ever faster"
        rows += [("expected regret", regret), ("bootstrap", f"{decision.resamples:,} resamples, seed {decision.seed}")]
    return [advice, rows]


def _span(bounds: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(map(_number, bounds)))


def _numeric(table: Table) -> tuple[int, ...]:
    """The columns that hold only numbers, if there is a header."""
    columns = list(zip(*table[1:], strict=True)) if len(table[0]) > 2 else []
    return tuple(k for k, texts in enumerate(columns) if all(re.fullmatch(r"[-+\d.e%–]+|inf", each) for each in texts))


def lines_of(parts: list[str | Table]) -> Iterator[str]:
    """Each is one line with no control characters, whatever the log held."""
    for index, part in enumerate(parts):
        if isinstance(part, str):
            yield from textwrap.wrap(printable(part), _WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False)
            continue
        if index and len(part[0]) > 2:
            yield ""
        yield from text_table(part, numeric=_numeric(part)).splitlines()


def as_text(fit: FitContents, *, everything: bool = False) -> str:
    return "\n\n".join(
        "\n".join([printable(title), *(f"  {line}".rstrip() for line in lines_of(parts))])
        for title, parts in sections(fit, everything=everything)
    )


def as_html(fit: FitContents) -> str:
    def rendered(part: str | Table) -> str:
        if isinstance(part, str):
            return html_tag("p", part, "margin:0.2em 0")
        return html_table(part, header=len(part[0]) > 2, numeric=_numeric(part))

    body = "".join(
        html_tag("h4", title) + "".join(map(rendered, parts)) for title, parts in sections(fit, everything=False)
    )
    # The classes keep Jupyter from typesetting what stands between a log's dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
