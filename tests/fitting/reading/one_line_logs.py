"""Reading a log that is written on one line, and showing its periods on one."""

from wearout.fitting._periods import COUNTED
from wearout.fitting.reading._options import Options
from wearout.fitting.reading.columns._find import ROLES

SIGNS = ("", ">", "<", "~", "#", "pm")


def options(**given):
    columns = {role: given.pop(f"{role}_column", None) for role in ROLES[:-2]}
    return Options(columns=columns, **given)


def shown(periods):
    """Such as "(4)1:5 2:>3x2": after 4 unseen, stage 1 lasted 5; in 2 like units, stage 2 lasted longer than 3.

    ~5 has a failure somewhere within 5, #5=2 has two repaired ones, and pm5 ends in a preventive action.
    """
    rows = zip(
        periods.stage, periods.known, periods.length, periods.failures, periods.unseen, periods.copies, strict=True
    )
    return " ".join(
        f"({unseen:g})" * bool(unseen)
        + f"{stage}:{SIGNS[known]}{length:g}"
        + f"={failures}" * bool(known == COUNTED)
        + f"x{copies:g}" * bool(copies > 1)
        for stage, known, length, failures, unseen, copies in rows
    )
