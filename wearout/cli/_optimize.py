"""``wearout optimize``"""

import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

import wearout
from wearout.cli._exit_status import CHECK_FAILED
from wearout.cli._options import AsJson, Discount, Horizon, ObjectiveFlag, Scenario, Threads, load_model, whole_number
from wearout.cli._output import complain, show, show_result
from wearout.cli._output_paths import require_usable
from wearout.cli._plotting import PlotFile, prepare_plot, save_plot
from wearout.common._progress import elapsed_time, reporter
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel

if TYPE_CHECKING:
    from wearout.optimizer import Optimum, Ranking

_STANDARD_ERRORS = 4.5
"""Engines that agree are this far apart once in 150,000 runs."""
_SUBSTITUTE_CAPS = (50, 20, 8, 3, 1)


def optimize(
    scenario: Scenario,
    policy: Annotated[
        str | None,
        typer.Option(
            "--policy",
            metavar="FAMILY",
            help="Names with no value are searched, as in 'N', 'T,N', 'U-' or 'T,N=1'; a cycle's may have bounds, "
            "as in 'T=10..200'. Left out, families are ranked; 'any' is the best of all rules.",
        ),
    ] = None,
    min_availability: Annotated[
        float | None, typer.Option(metavar="A", help="Consider only policies at least this available, such as 0.9.")
    ] = None,
    discount: Discount = None,
    horizon: Horizon = None,
    objective: ObjectiveFlag = "cost",
    method: Annotated[
        str, typer.Option(metavar="HOW", help="exact; simulation; or auto, which is exact where it can be.")
    ] = "auto",
    bound: Annotated[
        bool,
        typer.Option(
            "--bound", metavar="", help="In a ranking, show how far each family is from the best of all rules."
        ),
    ] = False,
    verify: Annotated[
        bool, typer.Option("--verify", metavar="", help="Simulate the winner; exit 1 if the engines disagree.")
    ] = False,
    cycles: Annotated[
        int | None,
        typer.Option(
            parser=whole_number, metavar="N", help="Cycles for --verify, or to confirm a search by simulation."
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(parser=whole_number, metavar="S", help="Of a simulation; drawn, and reported, if left out."),
    ] = None,
    threads: Threads = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """Find the cheapest policy of a family, or rank all the families."""
    model, criteria = load_model(scenario), Criteria(discount, horizon, objective)
    is_exact = method == "exact" or (method == "auto" and isinstance(model, Model) and criteria.is_long_run)
    if is_exact and not verify and (cycles, seed) != (None, None):
        raise WearoutError("--cycles and --seed set up the simulation of --verify: add it, or leave them out")
    require_usable({"the scenario": scenario, "--plot": plot})
    if plot is not None:
        prepare_plot(plot)
    result: Optimum | Ranking
    options: dict[str, Any] = {
        "min_availability": min_availability,
        "method": method,
        "cycles": cycles,
        "seed": seed,
        "threads": threads,
    }
    with elapsed_time("searching"):
        if (policy or "").strip().lower() == "all" or (policy is None and _has_several_families(model)):
            result = ranking = wearout.rank(model, bound=bound, **options | criteria.keywords)
            best = ranking.best
        elif bound:
            raise WearoutError(
                "--bound adds to a ranking: leave out --policy, or give --policy any for the rule itself"
            )
        else:
            result = best = wearout.optimize(model, policy, **options | criteria.keywords)
    try:
        check = _verified(model, best, cycles, seed, threads) if verify else None
    except WearoutError as error:
        # The search may have been long, and its result stands.
        _show_and_plot(model, result, None, plot, as_json)
        raise WearoutError(f"--verify checked nothing: {error}") from None
    _show_and_plot(model, result, check, plot, as_json)
    if check and check.verdict == "disagrees":
        raise typer.Exit(CHECK_FAILED)


def _has_several_families(model: Model | CycleModel) -> bool:
    from wearout.optimizer._ranking import families_of

    return len(families_of(model)) > 1


def _show_and_plot(
    model: Model | CycleModel,
    result: "Optimum | Ranking",
    check: "_Verification | None",
    plot: str | None,
    as_json: bool,
) -> None:
    if check and as_json:
        show_result(_Verified(result, check), as_json)
    else:
        show_result(result, as_json)
        show(*([str(check)] if check else []))
    if plot is not None:
        _draw(model, result, plot)
        complain(f"wrote {plot}")


@dataclass(frozen=True)
class _Verification:
    verdict: str
    policy: Any
    is_stand_in: bool
    exact_cost_rate: float
    cost_rate: float
    stderr: float
    cycles: int
    seed: int
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        lines = [
            f"\nsimulation {'is undecided' if self.verdict == 'undecided' else self.verdict}: {self.policy} costs "
            f"{self.cost_rate:.7g} ± {self.stderr:.2g} against the exact {self.exact_cost_rate:.7g} "
            f"({self.cycles:,} cycles, seed {self.seed})"
        ]
        if self.is_stand_in:
            lines.append("note: a cycle that never ends cannot be simulated, so this policy stood in for the winner")
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


@dataclass(frozen=True)
class _Verified:
    result: "Optimum | Ranking"
    check: _Verification

    def to_dict(self) -> dict[str, object]:
        from wearout.optimizer._optimum import as_data

        return self.result.to_dict() | {"verification": asdict(self.check) | {"policy": as_data(self.check.policy)}}


def _verified(
    model: Model | CycleModel, best: "Optimum", cycles: int | None, seed: int | None, threads: int | None
) -> _Verification:
    if best.method != "exact":
        raise WearoutError("there is no exact value to hold against a simulation; the search confirmed its own winner")
    criteria = Criteria(best.discount, best.horizon)
    policy, exact, error = best.policy, best.cost_rate, best.error or 0.0
    if isinstance(policy, Policy) and isinstance(model, Model) and criteria.is_long_run:
        policy, exact, error = _policy_to_simulate(model, best)
    with reporter(None, "verifying", "cycles") as progress:
        run = wearout.simulate(
            model, policy, cycles=cycles, seed=seed, threads=threads, progress=progress, **criteria.keywords
        )
    rounding = 1e-11 * (abs(exact) + (model.costs._highest_reward if isinstance(model, Model) else 0))
    is_close = abs(run.cost_rate - exact) <= _STANDARD_ERRORS * run.stderr + error + rounding
    verdict = "undecided" if run.warnings or run.stderr == math.inf else "agrees" if is_close else "disagrees"
    shown = str(policy) if isinstance(policy, StoppingRule) else policy
    return _Verification(
        verdict, shown, policy != best.policy, exact, run.cost_rate, run.stderr, run.cycles, run.seed, run.warnings
    )


def _policy_to_simulate(model: Model, best: "Optimum") -> tuple[Policy, float, float]:
    """The winner with its cost rate and error or, if its cycle never ends, a policy N whose cycle does."""
    from wearout.analytic import curve

    kind, limit, n = best.policy.kind, best.policy.limit, best.policy.n
    if min(limit, n) < math.inf and not curve(model, kind, limit, n, strict=False).endless[-1]:
        return best.policy, best.cost_rate, best.error
    plain = curve(model, "N", math.inf, min(n, _SUBSTITUTE_CAPS[0]), strict=False)
    for cap in _SUBSTITUTE_CAPS:
        # Stages that lengthen fast would take the simulator too many shocks.
        if cap <= len(plain.uptime) and plain.uptime[cap - 1] + plain.downtime[cap - 1] < 1e3 * plain.uptime[0]:
            return Policy(n=cap), float(plain.cost_rate[cap - 1]), float(plain.error[cap - 1])
    raise WearoutError("there is nothing to simulate, as even the first operating time has an infinite mean")


def _draw(model: Model | CycleModel, result: "Optimum | Ranking", path: str) -> None:
    from wearout import plot
    from wearout.optimizer import Ranking
    from wearout.optimizer.numerical._question import Question

    if isinstance(result, Ranking):
        return save_plot(plot.families(result), path)
    if result.family == StoppingRule.kind:
        return save_plot(plot.stopping_rule(result), path)
    searched = Question.of(model, result.family, Criteria()).axes
    draw = plot.surface if len(searched) > 1 else plot.cost_curve
    save_plot(draw(model, result.family, optimum=result), path)
