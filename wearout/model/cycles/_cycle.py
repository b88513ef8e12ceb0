"""``@wearout.cycle``: a function that plays one cycle, and the models that its parameters make of it."""

import inspect
import math
import numbers
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from wearout.common._errors import ParameterError, WearoutError, quoted, suggestion
from wearout.model._distributions import Distribution, as_distribution
from wearout.model._scipy import is_from_scipy
from wearout.model._trends import FixedTrend, Multistate
from wearout.model.cycles._policy import CycleFamily, CyclePolicy, Variable

Function = TypeVar("Function", bound=Callable[..., Any])


def cycle(function: Callable[..., Any]) -> "Cycle":
    """Make a model of your own from a function that plays one replacement cycle.

    Parameters
    ----------
    function : callable
        Its first argument is the cycle in play. The next are the model's parameters, and the keyword-only ones are
        the policy's variables: counts if annotated ``int``, and otherwise real.

    Returns
    -------
    Cycle
        Call it with the parameters to get a model.

    Examples
    --------
    >>> @wearout.cycle
    ... def by_age(c, life, planned, corrective, *, T: float):
    ...     failure = c.draw(life)
    ...     c.up(min(failure, T))
    ...     c.pay(corrective if failure <= T else planned)
    >>> by_age(life=wearout.Weibull(3, scale=100), planned=1, corrective=5)
    by_age(life=Weibull(shape=3.0, scale=100.0), planned=1, corrective=5)
    """
    return Cycle(function)


class Cycle:
    """What `cycle` makes of a function. Call it with the parameters to get a model."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not inspect.isfunction(function):
            raise WearoutError(f"@wearout.cycle goes on a plain function, not on {quoted(function)}")
        self._function, self.__name__, self.__doc__ = function, function.__name__, function.__doc__
        if not function.__qualname__.endswith("._function"):
            # Pickle finds a function by its name, which as a decorator's result leads here.
            vars(function)["_function"] = function
            function.__qualname__ += "._function"
        self._formula: Callable[..., Any] | None = None
        self._checks: list[Callable[..., Any]] = []
        arguments = list(inspect.signature(function).parameters.values())
        starred = any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in arguments)
        if starred or not arguments or arguments[0].kind is arguments[0].KEYWORD_ONLY:
            raise WearoutError(
                f"{self.__name__} must take the cycle, then each parameter, and then the policy's variables after a "
                f"bare *, as in: def {self.__name__}(c, life, planned, *, T: float)"
            )
        self.__signature__ = inspect.Signature([each for each in arguments[1:] if each.kind is not each.KEYWORD_ONLY])
        self._variables = tuple(_variable(each) for each in arguments if each.kind is each.KEYWORD_ONLY)

    def formula(self, function: Function) -> Function:
        """Register ordinary Python that gives the cost rate, from the parameters and the policy's variables."""
        self._formula = function
        return function

    def check(self, function: Function) -> Function:
        """Register a function that raises ``ValueError`` for bad values of the parameters and variables it names."""
        self._checks.append(function)
        return function

    def __call__(self, *args: Any, **kwargs: Any) -> "CycleModel":
        known = self.__signature__.parameters
        for name in kwargs.keys() - known.keys():
            is_variable = any(name == each.name for each in self._variables)
            advice = f"it belongs in the policy, as in '{name}=5'" if is_variable else suggestion(name, known)
            raise WearoutError(f"{self.__name__} has no parameter {quoted(name)}: {advice}")
        try:
            bound = self.__signature__.bind(*args, **kwargs)
        except TypeError as error:
            raise WearoutError(f"{self.__name__}: {error}; its parameters are {', '.join(known)}") from None
        bound.apply_defaults()
        model = CycleModel(self, {name: _parameter(name, value) for name, value in bound.arguments.items()})
        self._run_checks(model.parameters)
        return model

    def _run_checks(self, values: Mapping[str, Any]) -> None:
        """Those that name nothing but these values."""
        for check in self._checks:
            if inspect.signature(check).parameters.keys() <= values.keys():
                try:
                    call_with(check, values)
                except WearoutError:
                    raise
                except ValueError as error:
                    raise WearoutError(str(error)) from None

    def __repr__(self) -> str:
        return f"<Cycle {self.__name__}{self.__signature__}>"


class CycleModel:
    """A cycle with values for its ``parameters``."""

    def __init__(self, cycle: Cycle, parameters: dict[str, Any]) -> None:
        self._cycle, self._parameters = cycle, parameters

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self._parameters)

    def replace(self, **changes: Any) -> "CycleModel":
        """The same model with other values for some parameters."""
        return self._cycle(**self._parameters | changes)

    def _family(self, policy: Any) -> CycleFamily:
        return CycleFamily.parse(policy, self._cycle._variables)

    def _policy(self, policy: Any) -> CyclePolicy:
        """The policy as an object, once it is known to suit the model."""
        checked = self._family(policy).at({})
        self._cycle._run_checks(self._parameters | dict(checked))
        return checked

    def _key(self) -> tuple[Any, ...]:
        values = self._parameters.values()
        return self._cycle, *((each.shape, each.tobytes()) if isinstance(each, np.ndarray) else each for each in values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CycleModel) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"{self._cycle.__name__}({', '.join(f'{name}={value!r}' for name, value in self._parameters.items())})"


def call_with(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Call a function with those of the values that it names."""
    return function(**{name: values[name] for name in inspect.signature(function).parameters if name in values})


def _variable(argument: inspect.Parameter) -> Variable:
    # The annotation may be postponed, as a string, or allow infinity, as in ``int | float``.
    variable = Variable(argument.name, bool(re.search(r"\bint\b", str(argument.annotation))), None)
    if argument.default is argument.empty:
        return variable
    return variable._replace(default=variable.checked(argument.default))


def _parameter(name: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool | int | str | Distribution | FixedTrend):
        return value
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return float(value)
    if is_from_scipy(value):
        return as_distribution(name, value)
    if isinstance(value, list | tuple) and any(isinstance(each, Distribution) or is_from_scipy(each) for each in value):
        return tuple(as_distribution(name, each) for each in value)
    if isinstance(value, Multistate):
        raise ParameterError(name, "must be a fixed trend; draw random states in the cycle, with c.chance")
    try:
        array = np.array(value, float, order="C")
    except (TypeError, ValueError):
        array = np.array(math.nan)
    if array.ndim == 0 or np.isnan(array).any():
        kinds = "a number, a truth value, a word, an array of numbers, a distribution or a trend"
        raise ParameterError(name, f"must be {kinds}, not {quoted(value)}")
    array.flags.writeable = False
    return array
