"""What one row recommends, beside the best policy: whether its digits are right, and what following it loses."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from wearout.model import WearoutError
from wearout.model.cycles import CycleFamily, CyclePolicy
from wearout.validation._cycle_models._engines import COST_RATE, Best, Engines, narrowed, written
from wearout.validation._cycle_models._trials import Trial
from wearout.validation._evidence._printed_numbers import ClaimedRange, Printed
from wearout.validation._evidence._statistics import Exact
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._optima_tables._values import Truth

_FAR = (1000, 30, 4)


@dataclass(frozen=True)
class Choice:
    stated: CyclePolicy
    best: Best
    loss: Exact | None
    """None where only simulation can tell."""
    within_digits: bool
    is_tie: bool = False
    note: str = ""

    @property
    def is_right(self) -> bool:
        return self.within_digits or self.is_tie


@dataclass
class Recommendation:
    """The ``printed`` values of the family's variables. Any that are not printed are taken at their best."""

    engines: Engines
    family: CycleFamily
    printed: Mapping[str, Printed]
    _best: dict[Simulations, Best] = field(default_factory=dict)
    _choices: dict[Simulations, Choice] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return written({name: each.allowed.text for name, each in self.printed.items()})

    def choice(self, simulations: Simulations) -> Choice:
        if simulations not in self._choices:
            best = self._optimum(simulations)
            is_exact = self.engines.quantity in best.values
            self._choices[simulations] = self._exactly(simulations, best) if is_exact else self._by_simulation(best)
        return self._choices[simulations]

    def _optimum(self, simulations: Simulations) -> Best:
        if simulations not in self._best:
            self._best[simulations] = self._best_with(simulations, {})
        return self._best[simulations]

    def _best_with(self, simulations: Simulations, held: Mapping[str, float]) -> Best:
        family = narrowed(self.family, held)
        if family.searched:
            return self.engines.optimum(family, simulations)
        return _evaluated(self.engines, family.at({}))

    def _allows(self, policy: CyclePolicy) -> bool:
        return all(
            abs(each.allowed.distance(policy[name])) <= each.allowed.noise for name, each in self.printed.items()
        )

    def _by_simulation(self, best: Best) -> Choice:
        """Of all that the digits allow, the policy nearest to the search's winner stands for the row."""
        nearest = {n: min(max(best.policy[n], e.allowed.low), e.allowed.high) for n, e in self.printed.items()}
        stated = self.family.at(dict(best.policy) | nearest)
        return Choice(stated, best, None, stated == best.policy)

    def _exactly(self, simulations: Simulations, best: Best) -> Choice:
        within, note = self._allows(best.policy), ""
        try:
            stated, note = self._stated(simulations, best)
        except WearoutError:
            if not within:
                raise
            stated = best  # As where T* = 0.3 is printed as 0, which is no policy.
        loss = _loss(self.engines, stated, best)
        if loss is None:
            return replace(self._by_simulation(best), note=note)
        if loss.value < 0:
            best = stated
        is_tie = not within and (_is_negligible(self.engines, stated, best) or self._ties(simulations, best))
        return Choice(stated.policy, best, Exact(max(loss.value, 0.0), loss.error), within, is_tie, note)

    def _stated(self, simulations: Simulations, best: Best) -> tuple[Best, str]:
        values = {name: each.value for name, each in self.printed.items()}
        if all(best.policy[name] == value for name, value in values.items()):
            return best, ""
        try:
            return self._best_with(simulations, values), ""
        except WearoutError:
            # A formula need not give its limit at ∞.
            for factor in _FAR if math.inf in values.values() else ():
                far = {n: factor * best.policy[n] if value == math.inf else value for n, value in values.items()}
                with suppress(WearoutError):
                    return self._best_with(simulations, far), f"the regret is that of {written(far)}, in place of ∞"
            raise

    def _ties(self, simulations: Simulations, best: Best) -> bool:
        """Whether another count, or ∞, is as good as the best once the real variables suit it, as printed."""
        held = {name: each.value for name, each in self.printed.items() if each.allowed.low == each.allowed.high}
        if len(held) == len(self.printed) or all(best.policy[name] == value for name, value in held.items()):
            return False
        with suppress(WearoutError):
            other = self._best_with(simulations, held)
            return self._allows(other.policy) and _is_negligible(self.engines, other, best)
        return False

    def truth(self, quantity: str, allowed: ClaimedRange, simulations: Simulations) -> Truth:
        """The value at the optimum. That of a rightly rounded policy will do too, as an author may print either."""
        best, choice = self._optimum(simulations), None
        with suppress(WearoutError):
            choice = self.choice(simulations)
            best = choice.best
        exact = best.values.get(quantity) or (self.engines.exact(best.policy, quantity) if best.values else None)
        truth = Truth(
            Trial(self.engines, quantity, best.policy), exact, slack=2 * best.stderr * (quantity == COST_RATE)
        )
        if exact is None or choice is None or _is_allowed(allowed, exact):
            return truth
        with suppress(WearoutError):
            if (own := self.engines.exact(choice.stated, quantity)) and _is_allowed(allowed, own):
                if choice.is_right:
                    return Truth(Trial(self.engines, quantity, choice.stated), own, "at the policy as it is printed")
                return replace(truth, note="right for the printed policy, which is not the best")
        return truth


@dataclass
class LeastListed:
    """The policy that a table of values marks as its best, among those that it lists."""

    engines: Engines
    family: CycleFamily
    values: Mapping[CyclePolicy, ClaimedRange]
    text: str = ""

    def choice(self, simulations: Simulations) -> Choice:
        """Where the printed digits leave the best open, the table has the benefit of the doubt."""
        engines, known = self.engines, {}
        for policy in self.values:
            with suppress(WearoutError):
                known[policy] = _evaluated(engines, policy)
        is_exact = all(engines.quantity in each.values for each in known.values())
        losses = {policy: engines.loss(self._value(simulations, each, is_exact), 0) for policy, each in known.items()}
        losses = {policy: loss for policy, loss in losses.items() if not math.isnan(loss)}
        if not (marked := [each for each in self._marked() if each in losses]):
            raise WearoutError("the table's best value is at a policy that cannot be evaluated")
        stated, best = (known[min(among, key=losses.__getitem__)] for among in (marked, losses))
        self.text = written({name: stated.policy[name] for name in self.family.searched})
        loss = _loss(engines, stated, best) if is_exact else None
        is_best = stated.policy == best.policy
        return Choice(
            stated.policy, best, loss, is_best, is_exact and not is_best and _is_negligible(engines, stated, best)
        )

    def _marked(self) -> Sequence[CyclePolicy]:
        ends = {p: sorted(self.engines.loss(end, 0) for end in (e.low, e.high)) for p, e in self.values.items()}
        ceiling = min(ends[policy][1] + each.noise for policy, each in self.values.items())
        return [policy for policy, each in self.values.items() if ends[policy][0] - each.noise <= ceiling]

    def _value(self, simulations: Simulations, each: Best, is_exact: bool) -> float:
        if is_exact:
            return each.values[self.engines.quantity].value
        # One seed for all, so that they are ranked on the same cycles.
        seed = simulations.seed_for(self.engines.model, "ranking")
        with suppress(WearoutError):
            grid = self.engines.simulate([each.policy], 20_000, seed, simulations.threads)
            return float(getattr(next(iter(grid.values())), self.engines.quantity))
        return math.nan


def _evaluated(engines: Engines, policy: CyclePolicy) -> Best:
    value = engines.exact(policy, engines.quantity)
    return Best(policy, {engines.quantity: value} if value else {})


def _loss(engines: Engines, stated: Best, best: Best) -> Exact | None:
    own, least = stated.values.get(engines.quantity), best.values[engines.quantity]
    return own and engines.regret(own, least)


def _is_negligible(engines: Engines, stated: Best, best: Best) -> bool:
    loss = _loss(engines, stated, best)
    return loss is not None and loss.value - loss.error <= engines.negligible(best.values[engines.quantity].value)


def _is_allowed(allowed: ClaimedRange, exact: Exact) -> bool:
    return abs(allowed.distance(exact.value)) <= allowed.noise + exact.error
