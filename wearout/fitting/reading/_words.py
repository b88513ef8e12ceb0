"""Names of columns and events, as sets of words."""

import re

from wearout.tables import folded


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


def words(name: str) -> frozenset[str]:
    """``RepairTime``, ``repair_time`` and ``Repair time`` have the same words."""
    return frozenset(
        re.findall(
            r"[^\W\d_]+",
            folded(re.sub(r"(?<=[a-z]{2}|[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", name)),
        )
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
