"""Arguments and options that several commands share."""

import sys
from contextlib import redirect_stdout
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

import typer

import wearout
from wearout.common._errors import quoted
from wearout.loading._python_file import is_python_file, model_in
from wearout.model._stopping_rule import StoppingRule

_MOST_DIGITS = 40


def whole_number(text: str | int) -> int:
    """Accept ``1000000``, ``1_000_000`` and ``1e6``, exactly."""
    try:
        number = Decimal(text)
        if number.is_finite() and number.adjusted() < _MOST_DIGITS and number == number.to_integral_value():
            return int(number)
    except InvalidOperation:
        pass
    raise typer.BadParameter(f"{quoted(text)} is not a whole number; write it like 1000000, 1_000_000 or 1e6")


def stated_policy(model: Any, policy: str) -> Any:
    """On the command line, ``any`` stands for the best of all rules, which is found first."""
    import wearout

    return wearout.optimize(model, policy).policy if StoppingRule._is_named(policy) else policy


def load_model(path: str) -> Any:
    """A file is run only if its name says that it is Python."""
    if not is_python_file(path):
        return wearout.load(path)
    # What the file prints must not spoil a result in JSON or CSV.
    with redirect_stdout(sys.stderr):
        return model_in(path)


Scenario = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO", help="A scenario file (TOML), or a .py file that defines MODEL.", show_default=False
    ),
]
Discount = Annotated[
    float | None, typer.Option(metavar="RATE", help="Discount future costs at this continuous rate, such as 0.04.")
]
Horizon = Annotated[float | None, typer.Option(metavar="TIME", help="Count only the costs up to this time.")]
ObjectiveFlag = Annotated[
    str,
    typer.Option("--objective", metavar="WHAT", help="What makes a policy best: the least cost, or most availability."),
]
OnePolicy = Annotated[
    str, typer.Option("--policy", metavar="POLICY", help="Such as 'N=14', 'T=220,N=15' or 'U-=70'.", show_default=False)
]
Threads = Annotated[
    int | None,
    typer.Option(parser=whole_number, metavar="K", help="Threads to use; all cores if left out. Changes no result."),
]
AsJson = Annotated[
    bool, typer.Option("--json", metavar="", help="Print strict JSON, and nothing else, on standard output.")
]
