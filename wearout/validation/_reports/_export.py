"""A report as files."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from wearout.common._files import PathLike, require_other_file, write_atomically
from wearout.common._formats import safe_csv, strict_json
from wearout.model import WearoutError
from wearout.validation._evidence._findings import Evidence

_EVIDENCE_FIELDS = [each.name for each in fields(Evidence)]
_FILES = "report.html", "report.json", "report.csv"


def require_folder(folder: PathLike, table: PathLike | None = None) -> Path:
    """Refuse a place that cannot take a report, or where it would replace the ``table`` that it judges."""
    if not os.fspath(folder):
        raise WearoutError("the report's folder has no name: give one, such as 'report' or '.'")
    path = Path(os.path.expanduser(folder))
    nearest = next(each for each in (path, *path.absolute().parents) if os.path.exists(each))
    if not nearest.is_dir():
        raise WearoutError(f"{nearest}: is a file, but the report needs a folder; choose another path")
    if not os.access(nearest, os.W_OK):
        raise WearoutError(f"{nearest}: cannot be written to; choose another folder")
    for name in _FILES:
        require_other_file(path / name, table, "the table")
    return path


def write_files(folder: Path, report: dict[str, Any], page: str) -> list[Path]:
    # The byte-order mark is what makes Excel read a CSV file as UTF-8.
    contents = page, strict_json(report), "\ufeff" + _csv(report)
    files = {folder / name: content for name, content in zip(_FILES, contents, strict=True)}
    for target, content in files.items():
        write_atomically(target, content.encode(errors="backslashreplace"))
    return list(files)


def _csv(report: dict[str, Any]) -> str:
    rows = (
        [
            report["schema"],
            claim["paper"],
            claim["id"],
            claim["verdict"],
            outcome["reading"],
            *map(cell.get, _EVIDENCE_FIELDS),
        ]
        for claim in report["claims"]
        for outcome in (*claim["outcomes"], *claim["corrections"])
        for cell in outcome["evidence"]
    )
    return safe_csv(["schema", "paper", "id", "claim_verdict", "reading", *_EVIDENCE_FIELDS], rows)
