"""Exit statuses, and the guard that turns a command's exceptions into them."""

import functools
import traceback
from collections.abc import Callable
from typing import ParamSpec

import typer

from wearout.cli._output import complain
from wearout.model import WearoutError

CHECK_FAILED = 1
BAD_INPUT = 2
INTERNAL_ERROR = 70
INTERRUPTED = 130
PIPE_CLOSED = 141

_Arguments = ParamSpec("_Arguments")


def guarded(command: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    @functools.wraps(command)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        try:
            return command(*args, **kwargs)
        except (typer.Exit, typer.BadParameter):
            raise
        except WearoutError as error:
            complain(f"error: {error}")
            status = BAD_INPUT
        except KeyboardInterrupt:
            complain("interrupted")
            status = INTERRUPTED
        except BrokenPipeError:
            status = PIPE_CLOSED
        except Exception:
            # Left alone, a crash would exit with 1 and pass for a check that failed.
            complain(f"{traceback.format_exc()}This is a fault in wearout; please report it.")
            status = INTERNAL_ERROR
        raise typer.Exit(status)

    return run
