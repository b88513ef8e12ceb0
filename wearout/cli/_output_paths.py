"""Checks on the files that a command is to write, made before its work."""

import os

from wearout.common._files import real_path, require_other_file
from wearout.model import WearoutError


def require_usable(paths: dict[str, str | None]) -> None:
    """Refuse a file that would overwrite another or cannot be written. The keys say what each path is for."""
    seen: dict[str, str] = {}
    for role, path in paths.items():
        if path is None:
            continue
        if not os.path.basename(path):
            raise WearoutError(f"{role} needs the name of a file, not {path!r}")
        for earlier_role, earlier in seen.items():
            what = f"the file of {earlier_role}" if earlier_role.startswith("--") else earlier_role
            require_other_file(path, earlier, what)
        seen[role] = path
        if role in ("--out", "--plot"):
            target = real_path(path)
            folder = next(each for each in target.parents if os.path.exists(each)) if target.parents else target
            irregular = os.path.exists(target) and not target.is_file()
            if irregular or not folder.is_dir() or not os.access(folder, os.W_OK):
                raise WearoutError(f"{path}: {role} cannot write a file there; choose another path")
