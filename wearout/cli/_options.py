"""Arguments and options that several commands share."""

from decimal import Decimal, InvalidOperation
from typing import Annotated

import typer

from wearout.common._errors import quoted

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


Scenario = Annotated[str, typer.Argument(metavar="SCENARIO", help="A scenario file (TOML).", show_default=False)]
OnePolicy = Annotated[
    str, typer.Option("--policy", metavar="POLICY", help="Such as 'N=14', 'T=220,N=15' or 'U-=70'.", show_default=False)
]
Threads = Annotated[
    int | None,
    typer.Option(parser=whole_number, metavar="K", help="Threads to use; all cores if left out. Changes no result."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print strict JSON, and nothing else, on standard output.")]
