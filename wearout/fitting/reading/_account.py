"""The account of a log that was read: what it holds, and what had to be assumed."""

import itertools

from wearout.fitting._periods import COUNTED, FOUND, LONGER, SERVICED, SHORTER, Periods
from wearout.fitting.reading._events import STARTS
from wearout.fitting.reading._history import Histories
from wearout.fitting.reading._options import SECONDS
from wearout.fitting.reading._time_convention import Entry
from wearout.fitting.reading._words import counted

_SUSPECT_GAP_YEARS = 30
_FAR = 5
"""A first period this many times as long as all the others together suggests that time 0 is not the unit's start."""


def notes(
    histories: Histories, operating: Periods, repair: Periods, cumulative: bool, restarts: bool, unit: str | None
) -> list[str]:
    tally, found = histories.tally, []
    if tally["replacements"]:
        clock = "; the times restart from 0 too" if restarts else "; the times run on" if cumulative else ""
        found.append(f"the count of failures restarts at each replacement{clock}")
    if len(repair.length):
        found.append(
            "the times include the repairs, which are taken out of the gaps (if not, give --clock operating)"
            if histories.calendar
            else "the times are operating time, without the repairs (if not, give --clock calendar)"
        )
    never = f" ({tally['never failed']:,} never failed)" if tally["never failed"] else ""
    parts = [counted(sum(histories.copies), "unit") + never, counted(tally["failures"], "failure")]
    inspected = (operating.known == FOUND) | (operating.known == COUNTED)
    leads_to_inspected = inspected[1:] & ~operating.first[1:] & (operating.unseen[1:] == 0)
    before_found = operating.copies[:-1] @ (leads_to_inspected & (operating.known[:-1] == LONGER))
    others = {
        "censored period": operating.count(LONGER) - int(before_found),
        "replacement": tally["replacements"],
        "preventive action": operating.count(SERVICED),
        "repair duration": len(repair.length),
    }
    found.append(", ".join(parts + [counted(count, noun) for noun, count in others.items() if count]))
    exposure = operating.copies @ operating.elapsed
    amount = f"{exposure:,.0f}" if 1000 <= exposure < 1e15 else f"{exposure:.4g}"
    found.append(
        f"the fit uses {counted(operating.failure_count, 'failure')} in {amount} {unit or 'units of time'} of operation"
    )
    if count := int(operating.copies[inspected] @ operating.failures[inspected]):
        found.append(f"interval-censored, or known only to lie between two times: {counted(count, 'failure')}")
    if count := int(operating.copies @ ((operating.unseen > 0) & ~operating.follows_unseen_failure)):
        found.append(f"observation begins at an age above 0, which is allowed for, {counted(count, 'time')}")
    if tally["at origin"]:
        found.append(f"a first row at time 0 is the start, not a failure ({counted(tally['at origin'], 'unit')})")
    for periods, noun, advice in ((operating, "zero gap", " (or give --ties merge)"), (repair, "zero repair", "")):
        if (ties := periods.count(SHORTER)) and periods.length.any():
            bound = periods.length[periods.known == SHORTER][0]
            found.append(f"{counted(ties, noun)} taken as shorter than {bound:.6g}, half the shortest recorded{advice}")
    if tally["merged"]:
        found.append(f"{counted(tally['merged'], 'failure')} at the time of the one before, and merged with it")
    return found


def warnings(histories: Histories, operating: Periods, repair: Periods, survivors_given: bool) -> list[str]:
    tally, found = histories.tally, []
    if tally["no origin"]:
        found.append(
            f"The log does not say when {counted(tally['no origin'], 'unit')} started. Only the time after a unit's "
            "first failure in the log is used; that counts as failure 1, and ages count from the log's first date. Add "
            "start rows, or give --start or --installed-column."
        )
    if tally["cut short"]:
        found.append(
            f"{counted(tally['cut short'], 'replacement')} cut a working period short, which is censored. If the unit "
            "had failed, give --event LABEL=failure+replacement."
        )
    if not histories.repairable and not tally["never failed"] and not survivors_given:
        found.append(
            "Every unit in the log has failed. If others had not yet, the lives come out too short: add their rows, or "
            "give their number with --survivors."
        )
    if tally["repair unknown"] and len(repair.length):
        found.append(
            f"The length of {counted(tally['repair unknown'], 'repair')} is missing, and counts as operating time."
        )
    if operating.count(SHORTER) > 0.1 * tally["failures"]:
        found.append(
            "Over a tenth of the gaps are zero, so the fit leans on the rule for ties. "
            "Check for rows entered twice, and compare --ties merge."
        )
    return found


def far_origin(units: list[list[Entry]]) -> list[str]:
    spans = [sorted(entry.time for entry in unit) for unit in units if len(unit) > 3 and unit[0].kind not in STARTS]
    if 2 * sum(times[0] > _FAR * (times[-1] - times[0]) for times in spans) <= len(spans):
        return []
    return [
        f"The time from 0 to the first row is over {_FAR} times the rest of the log, which looks like wear. If "
        "the times are years, date serials or readings of a meter that did not start at 0, give --start."
    ]


def stray_dates(units: list[list[Entry]], unit: str) -> list[str]:
    """A mistyped year, or a stand-in such as 9999-12-31, outweighs all the other rows."""
    rows = sorted((entry.time, entry.line) for entries in units for entry in entries if entry.line)
    return [
        f"Nothing happens for over {_SUSPECT_GAP_YEARS} years between the dates of lines {first} and {second}; "
        "check them both."
        for (earlier, first), (later, second) in itertools.pairwise(rows)
        if (later - earlier) * SECONDS[unit] > _SUSPECT_GAP_YEARS * SECONDS["years"]
    ][:3]
