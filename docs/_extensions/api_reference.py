"""Replaces the line ``<!-- api: MODULE -->`` with the docstrings of all the names in that module's ``__all__``."""

import inspect
import re
from importlib import import_module

from sphinx.application import Sphinx


def _reference(match: re.Match[str]) -> str:
    module = import_module(match[1])
    public = {name: getattr(module, name) for name in module.__all__}
    functions = [name for name, value in public.items() if inspect.isfunction(value)]
    classes = [name for name, value in public.items() if inspect.isclass(value)]
    groups = [("Functions", functions, "autofunction:: {}"), ("Classes", classes, "autoclass:: {}\n   :members:")]
    text = f"```{{eval-rst}}\n.. module:: {match[1]}\n```\n"
    for title, names, directive in groups:
        if names:
            summary = ".. autosummary::\n   :nosignatures:\n\n" + "".join(f"   {name}\n" for name in names)
            entries = "".join(f"\n.. {directive.format(name)}\n" for name in names)
            text += f"\n## {title}\n\n```{{eval-rst}}\n{summary}{entries}```\n"
    return text


def _expand(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = re.sub(r"^<!-- api: ([\w.]+) -->$", _reference, source[0], flags=re.M)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _expand)
    return {"parallel_read_safe": True}
