"""The part that a column's name, and the look of its cells, suggest for it."""

from wearout.fitting.reading._events import marks_replacement
from wearout.fitting.reading._words import vocabulary, words
from wearout.fitting.reading.columns._column import Column
from wearout.fitting.reading.columns._rows import is_value

UNIT = vocabulary(
    "unit id asset machine system engine aircraft plane vehicle truck bus car pump equipment device serial item "
    "component tag turbine compressor motor sn assets machines systems engines vehicles pumps specimen"
)
TIME = vocabulary(
    "time times t date datetime timestamp when age hours hour hrs h kilohours days day weeks months years minutes "
    "seconds cycles km miles mileage odometer gap gaps interval interarrival tbf ttf uptime runtime cumulative "
    "lifetime life kilocycles megacycles kilometers kilometres"
)
EVENT = vocabulary("event status type kind action state censored censor censoring cens failed failure indicator")
REPAIR = vocabulary("repair repaired downtime down ttr outage restored fixed")
NEVER = vocabulary("cost costs price usd eur gbp chf note notes comment comments remark remarks description by")
CODE = vocabulary("code category class level priority crew team shop")
ID = vocabulary("id no nr number num")
ROW_NUMBER = vocabulary("event failure record row order log ticket repair wo")
COUNT = vocabulary("count counts qty quantity freq frequency multiplicity cases")
COUNTED = vocabulary("failures failed fails events repairs replacements faults claims breakdowns returns cracked")
END = vocabulary(
    "end ended stop stopped tstop exit to until finish finished upper right hi high r u tr max found detected"
)

_AMOUNT = vocabulary("n number num no nr of in state units items new per at")
_SURVIVORS = vocabulary(
    "survived survivors surviving survive suspended suspensions censored censor removed removals withdrawn unfailed "
    "remaining working running uncracked"
)
_AT_RISK = vocabulary("risk inspected tested exposed sample population")
_ENTRY = vocabulary("entry entered enter enrolled enrolment enrollment truncation truncated trunc ltrunc tstart")
_START = vocabulary("start started starting begin beginning from initial")
_LOWER = vocabulary("lower left low lo l tl")
_CHECK = vocabulary("inspection inspected good ok check checked working")
_INSTALLED = vocabulary(
    "install installed installation commissioned commissioning built manufactured purchased purchase sold delivered "
    "inservice birth"
)


def role_by_name(name: str) -> str | None:
    said = words(name)
    if said & NEVER or set(name) & set("$€£¥") or (said & ROW_NUMBER and (said & ID or "#" in name)):
        return None
    if said & COUNT and not said & TIME:
        return "count"
    if said & REPAIR and not said & (EVENT - {"failure"} | {"between", "since"}):
        return None if said & CODE else "repair"
    if said & TIME and not (said & {"type", "status"} and "interval" in said):
        return None if said & {"unit", "units"} and len(said) == 2 and "time" in said else "time"
    if said & EVENT and not said & UNIT:
        return "time" if said & {"at", "on"} else "event"
    return "unit" if said & UNIT and not said & EVENT else None


def role_of(column: Column) -> str | None:
    """Beside the roles that flags name, "start" is a start whose meaning the other columns must settle."""
    role, sample, said = role_by_name(column.name), column.sample, column.words
    if not sample:
        return None
    labels = {cell.text.lower() for cell in sample}
    if (labels == {"f", "s"} and not role) or (marks_replacement(column.name) and column.holds_flags):
        return "event"
    if counting := _counting_role(column):
        return counting
    if bounding := column.holds_values and not said & NEVER and role != "repair" and _bounding_role(column):
        return bounding
    if role == "repair" and said == {"repair"} and len(sample) > 4 and column.numbers_rows(None):
        return None
    if role == "repair" and len(said) == 1 and labels == {"0", "1"}:
        return None
    if role == "repair" and said & _START:
        role = "time"
    if not role and said & {"month", "period"} and column.holds_dates:
        return "time"
    valued = any(map(is_value, sample))
    if role == "event" and valued and not column.holds_flags:
        return "time" if column.holds_dates else None
    return None if role == "count" or (role in ("time", "repair") and not valued) else role


def _counting_role(column: Column) -> str | None:
    said = column.words
    if said & (NEVER | TIME | {"last"}) or not column.holds_whole_numbers:
        return None
    if not column.holds_flags or said & (COUNT | {"n", "number"}):
        if said & _SURVIVORS or {"not", "failed"} <= said:
            return "survivors" if column.labels != {"1", "2"} else None
        if said & _AT_RISK:
            return "at risk"
    if said & COUNT:
        return "count"
    if said & COUNTED and (said <= COUNTED | _AMOUNT | UNIT - {"id"} or said & {"number", "n", "num"}):
        # Such as R's 1 for censored and 2 for failed.
        is_code = column.holds_flags or (said == {"failed"} and column.labels <= {"1", "2"})
        return None if is_code and said & EVENT else "count"
    plural = any(word.endswith("s") for word in said)
    if (plural and said - _AMOUNT <= {"machines", "systems", "engines", "vehicles", "pumps", "assets"}) or (
        said in ({"n"}, {"number", "in", "state"})
    ):
        return "count" if said & _AMOUNT else None
    return None


def _bounding_role(column: Column) -> str | None:
    said = column.words
    if column.holds_flags and not said & TIME and len(column.labels) > 1:
        return None
    if said & _ENTRY and (not column.holds_dates or "entered" not in said):
        return "entry"
    if said & _INSTALLED or ({"in", "service"} <= said and column.holds_dates):
        return "installed"
    if said & _LOWER or (said & {"last", "previous", "prior"} and said & _CHECK):
        return "lower"
    return "start" if said & _START else None
