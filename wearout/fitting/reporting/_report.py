"""A fit as sections of sentences and tables, and those as terminal text or HTML."""

import math
import textwrap
from collections.abc import Iterator

from wearout.common._display import html_table, html_tag, text_table
from wearout.common._formats import printable
from wearout.fitting._decision import Decision, never_replaces
from wearout.fitting.estimation._candidates import Candidate, ModelSelection
from wearout.fitting.estimation._trend_test import SIGNIFICANCE
from wearout.fitting.reporting._conclusions import verdict
from wearout.fitting.reporting._contents import FitContents

Table = list[tuple[str, ...]]
"""The first row is the header, unless there are just two columns."""
Section = tuple[str, list[str | Table]]

_SHOWN = 5
_NUMERIC = (2, 3)
_WIDTH = 100


def sections(fit: FitContents, *, everything: bool) -> Iterator[Section]:
    yield f"How {fit.source} was read", list(fit.reading)
    for clock, selection in (("operating", fit.operating), ("repair", fit.repair)):
        if selection:
            yield (
                f"{clock.capitalize()} times",
                [verdict(selection, clock), chosen_rows(selection), *_ranked(selection, everything)],
            )
    no_costs = "No costs were given. For a policy, give --replacement-cost and the other costs, or --costs SCENARIO."
    yield "Decision", decision_parts(fit.decision) if fit.decision else [no_costs]
    if fit.warnings:
        yield "Warnings", list(fit.warnings)


def _label(candidate: Candidate) -> str:
    return f"{'no' if candidate.trend == 'none' else candidate.trend} trend, {candidate.base} base"


def _digits(candidate: Candidate, name: str) -> int:
    """Enough to tell a ratio or a beta0 from 1."""
    off = abs(candidate.parameters[name] - 1)
    return min(16, max(4, 3 - math.floor(math.log10(off)))) if name in ("ratio", "beta0") and off else 4


def _number(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"


def chosen_rows(selection: ModelSelection) -> Table:
    chosen = selection.chosen
    rows: Table = [("chosen", f"{_label(chosen)}: {selection.reason}")]
    for name, value in chosen.parameters.items():
        estimate, low, high = (_number(each, _digits(chosen, name)) for each in (value, *chosen.intervals[name]))
        rows.append((name, f"{estimate}  (95%: {low} to {high})"))
    if selection.units_p_value is not None:
        finding = "differ" if selection.units_p_value <= SIGNIFICANCE else "are not shown to differ"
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
    lines += [f"no fit for {trend} with {', '.join(bases)}: {problem}" for (trend, problem), bases in failed.items()]
    return [table, *lines]


def decision_parts(decision: Decision) -> list[str | Table]:
    policy = decision.policy
    advice = f"Best policy: {policy}."
    if never_replaces(policy):
        advice = "Replacing never pays under the fitted model: keep repairing."
    elif policy.limit == math.inf:
        advice = f"Replace at failure {policy.n:,} (policy N={policy.n})."
    rows: Table = [("cost rate", _number(decision.cost_rate, 5))]
    if decision.n_range and decision.cost_rate_range and decision.regret is not None:
        rows[0] = ("cost rate", f"{rows[0][1]}  (95%: {_span(decision.cost_rate_range)})")
        rows.append(("best N", f"{_span(decision.n_range)} in 95% of resamples"))
        if decision.limit_range:
            rows.append((f"best {policy.kind}", f"{_span(decision.limit_range)} in 95% of resamples"))
        if decision.never_share:
            rows.append(("never replace", f"best in {decision.never_share:.1%} of resamples"))
        regret = f"{decision.regret:.3g} per unit time; at most {decision.regret_95:.3g} in 95% of resamples"
        if decision.regret == math.inf:
            regret = "unbounded: in some resamples the operating times shrink without end"
        rows += [("expected regret", regret), ("bootstrap", f"{decision.resamples:,} resamples, seed {decision.seed}")]
    return [advice, rows]


def _span(bounds: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(map(_number, bounds)))


def lines_of(parts: list[str | Table]) -> Iterator[str]:
    """Each is one line with no control characters, whatever the log held."""
    for index, part in enumerate(parts):
        if isinstance(part, str):
            yield from textwrap.wrap(printable(part), _WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False)
            continue
        if index and len(part[0]) > 2:
            yield ""
        yield from text_table(part, numeric=_NUMERIC).splitlines()


def as_text(fit: FitContents, *, everything: bool = False) -> str:
    return "\n\n".join(
        "\n".join([printable(title), *(f"  {line}".rstrip() for line in lines_of(parts))])
        for title, parts in sections(fit, everything=everything)
    )


def as_html(fit: FitContents) -> str:
    def rendered(part: str | Table) -> str:
        if isinstance(part, str):
            return html_tag("p", part, "margin:0.2em 0")
        return html_table(part, header=len(part[0]) > 2, numeric=_NUMERIC)

    body = "".join(
        html_tag("h4", title) + "".join(map(rendered, parts)) for title, parts in sections(fit, everything=False)
    )
    # The classes keep Jupyter from typesetting what stands between a log's dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
