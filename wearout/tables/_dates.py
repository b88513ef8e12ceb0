"""Dates, timestamps and spans of time. One order of day and month holds for a whole column."""

import contextlib
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.tables._cells import Cell, Grid, folded

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTHS = ["january", "february", "march", "april", "may", "june"]
_MONTHS += ["july", "august", "september", "october", "november", "december"]
MONTH_STARTS = "|".join(month[:3] for month in _MONTHS)
_NAMED = rf"(?:{MONTH_STARTS})[a-z]*"
_PART = rf"(\d{{1,4}}|{_NAMED})(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{_PART}([-/. ]|\. ){_PART}(?:\2|,? ){_PART}"
    r"(?:(?:t|,? | at )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(z|utc|gmt)?([-+]\d\d(?::?\d\d)?)?)?"
)
_SPAN = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT = r"(?:(\d{1,9}(?:\.\d+|,\d\d?)?) ?(?:%s)\.?(?:,? and |,? ?))?"
_IN_WORDS = {"weeks": "weeks?|wks?", "days": "days?|d", "hours": "hours?|hrs?|h"}
_IN_WORDS |= {"minutes": r"minutes?|mins?|(?<=[^\d.,]\d)m|(?<=[^\d.,]\d\d)m", "seconds": "seconds?|secs?|s"}
_SPAN_IN_WORDS = re.compile("(?=\\d)" + "".join(_AMOUNT % each for each in _IN_WORDS.values()))
_YEAR = r"(?:19|20)\d\d"
_MONTH_FORMS = (
    re.compile(rf"(?P<year>{_YEAR})(?:[-/]|-?m| (?=[a-z]))(?P<month>\d\d?|{_NAMED})"),
    re.compile(rf"(?P<month>\d\d?)[-/](?P<year>{_YEAR})"),
    re.compile(rf"(?P<month>{_NAMED})(?:[-/]|[.,]? '?)?(?P<year>{_YEAR}|\d\d)"),
)
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")
_SERIALS = 25_569, 73_051
"""From 1970 to 2099. Below that lie the counts of days that R, SAS and Stata keep, from other origins."""


def is_date(text: str) -> bool:
    """Whether the text is a date under some order of day, month and year."""
    return len(text) < 60 and any(_parsed(text, order) for order in _ORDERS)


def read_dates(grid: Grid, cells: Sequence[Cell], *, order: str | None = None) -> tuple[list[datetime], str | None]:
    """The cells as times in UTC (taken to be so if no zone is given), and a note on their order if it mattered."""
    if order is not None and str(order).lower() not in _ORDERS:
        raise WearoutError(f"--dates must be dmy, mdy or ymd, not {quoted(order)}")
    readings: dict[str, list[datetime]] = {each: [] for each in ([order.lower()] if order else _ORDERS)}
    for cell in cells:
        fixed = cell.stored if isinstance(cell.stored, datetime) else _iso(cell.text)
        for each in list(readings):
            if moment := fixed or _parsed(cell.text, each):
                readings[each].append(moment)
            elif len(readings) > 1:
                del readings[each]
            else:
                how = f" with the {_ORDERS[each]}, as the others are" if is_date(cell.text) else ""
                raise grid.error(cell, f"{quoted(cell.text)} is not a date{how}; write it like 2024-01-31 14:30")
    (chosen, moments), *others = readings.items()
    for other, rivals in others:
        for cell, one, two in zip(cells, moments, rivals, strict=True):
            if one != two:
                raise grid.error(
                    cell,
                    f"{quoted(cell.text)} may be {one:%d %B %Y} or {two:%d %B %Y}, and no other date tells which: "
                    f"give --dates {chosen} for the first, or --dates {other} for the second",
                )
    for cell, moment in zip(cells, moments, strict=True):
        if (moment.tzinfo is None) != (moments[0].tzinfo is None):
            raise grid.error(
                cell, f"of {quoted(cells[0].text)} and {quoted(cell.text)}, only one has a time zone; give all or none"
            )
    return [
        m if m.tzinfo else m.replace(tzinfo=UTC) for m in moments
    ], None if others else f"dates have the {_ORDERS[chosen]}"


def read_serial(grid: Grid, cell: Cell) -> datetime | None:
    """The date, to the second, that a spreadsheet's count of days such as ``45322.5`` would stand for."""
    if not _SERIAL.fullmatch(cell.text):
        return None
    days = cell.stored if isinstance(cell.stored, float) else float(cell.text.replace(",", "."))
    return grid.day_zero + timedelta(seconds=round(days * 86400)) if _SERIALS[0] <= days < _SERIALS[1] else None


def read_month(text: str) -> datetime | None:
    """The first day of a date that gives only the month, such as ``2024-03``, ``3/2024`` or ``Mar-24``."""
    for form in _MONTH_FORMS:
        if match := form.fullmatch(text.lower()):
            return _parsed(f"1/{match['month']}/{match['year']}", "dmy")
    return None


def read_span(cell: Cell) -> timedelta | None:
    """A length of time written like ``2:30``, ``2:30:15``, ``6 hours`` or ``1d 4h``."""
    if isinstance(cell.stored, timedelta):
        return cell.stored
    if match := _SPAN.fullmatch(cell.text):
        days, hours, minutes, seconds = (float(each or 0) for each in match.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if not cell.text[-1:].isdigit() and (match := _SPAN_IN_WORDS.fullmatch(folded(cell.text))):
        amounts = (float((each or "0").replace(",", ".")) for each in match.groups())
        with contextlib.suppress(OverflowError):
            return timedelta(**dict(zip(_IN_WORDS, amounts, strict=True)))
    return None


def _iso(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _parsed(text: str, order: str) -> datetime | None:
    match = _DATE.fullmatch(folded(text))
    if match is None:
        return None
    first, gap, second, third, hour, minute, seconds, half, utc, offset = match.groups()
    if first.isalpha():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    elif second.isalpha():
        order = "ymd" if order == "ymd" and len(third) == 2 and gap != "-" else "dmy"
    if gap.endswith(" ") and gap != ". " and not (first.isalpha() or second.isalpha()):
        return None
    parts = dict(zip(order, (first, second, third), strict=True))
    if len(parts["y"]) not in (2, 4) or len(parts["d"]) > 2 or (len(parts["m"]) > 2 and parts["m"].isdigit()):
        return None
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 2000 if year < 69 else 1900
        named = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(parts["m"])]
        hours = int(hour or 0) if half is None else int(hour) % 12 + 12 * (half == "pm")
        zone = UTC if utc else None
        if offset:
            shift = timedelta(hours=int(offset[1:3]), minutes=int(offset[3:].strip(":") or 0))
            zone = timezone(-shift if offset[0] == "-" else shift)
        moment = datetime(year, named[0] if named else int(parts["m"]), int(parts["d"]), tzinfo=zone)
        if hours > 24 or int(minute or 0) > 59:
            return None
        return moment + timedelta(
            hours=hours, minutes=int(minute or 0), seconds=float((seconds or "0").replace(",", "."))
        )
    except (ValueError, OverflowError):
        return None
