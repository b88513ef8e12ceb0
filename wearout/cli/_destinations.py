"""Checks on the files that a command is to write, made before its work."""

import os
from pathlib import Path

from wearout.model import WearoutError
from wearout.model._files import real_path


def require_usable(paths: dict[str, str | None]) -> None:
    """Refuse a file that would overwrite another or cannot be written. The keys say what each path is for."""
    seen: dict[Path, str] = {}
    for role, path in paths.items():
        if path is None:
            continue
        if not os.path.basename(path):
            raise WearoutError(f"{role} needs the name of a file, not {path!r}")
        target = real_path(path)
        if seen.setdefault(target, role) != role:
            raise WearoutError(f"{path}: cannot be both {seen[target]} and {role}; choose another name")
        if role in ("--out", "--plot"):
            folder = next(each for each in target.parents if os.path.exists(each)) if target.parents else target
            irregular = os.path.exists(target) and not target.is_file()
            if irregular or not folder.is_dir() or not os.access(folder, os.W_OK):
                raise WearoutError(f"{path}: {role} cannot write a file there; choose another path")
