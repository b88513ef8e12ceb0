import pandas as pd
import pytest
from fitting.reading.one_line_logs import options, shown

from wearout import WearoutError
from wearout.fitting.reading._log import read_log
from wearout.tables import grid_of


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("age,event / 5,failure / 8,Failure / 10,END", {}),
        ("age,event / 10,end / 8,repair / 5,repair", {}),
        ("gap,status / 5,1 / 3,1 / 2,0", {}),
        ("gap,censored / 5,no / 3,no / 2,yes", {}),
        ("gap,note / 5, / 3, / 2,end of observation", {}),
        ("5 / 3", {"times": "gaps", "end": 10}),
        ("0 / 5 / 8", {"times": "cumulative", "end": 10}),
        ("meter / 105 / 108", {"start": 100, "end": 110}),
        (
            "Pump log / Exported,2024-05-01 /  / age,event / h, / 5,failure / "
            "age,event / 8,failure / 10,end / Total,23 / Source: the plant",
            {},
        ),
        ("date,event / 2024-01-01,start / 2024-01-06,failure / 2024-01-09,failure / 2024-01-11,end", {}),
        ("date / 06/01/2024 / 09/01/2024", {"dates": "dmy", "start": "2024-01-01", "end": "11/01/2024"}),
        (
            "date,time / 2024-01-01,05:00 / 2024-01-01,08:00",
            {"start": "2024-01-01", "end": "2024-01-01 10:00", "time_unit": "hours"},
        ),
        (
            "a;b;c / x;5,0;leak / x;6;oil / x;8;seal / x;10;end",
            {"times": "cumulative", "events": {"OIL": "ignore", "*": "failure"}},
        ),
        ("p,q,r / 1,5,1 / 1,3,1 / 1,2,0", {"time_column": "Q", "event_column": 3, "unit_column": 1, "times": "gaps"}),
        ("age,event / 5,replacement / 8,replacement / 10,end", {}),
        ("age,not_censored / 5,1 / 8,1 / 10,0", {}),
        ("age,event / 5,corrective repair / 8,repair / 10,end", {}),
        ("hours since last failure / 5 / 3", {"end": 10}),
        ("Datum,time / 2024-01-06,08:00 / 2024-01-09,08:00", {"start": "2024-01-01 08:00", "end": "2024-01-11 08:00"}),
        ("age,F/S / 5,F / 8,F / 10,S", {}),
        ("age,status / 5,2 / 8,2 / 10,1", {"event_column": "status", "events": {2: "failure", 1: "end"}}),
        ("asset id,asset name,age / 7,x,5 / 7,x,8", {"end": 10}),
        ("repair date,labour / 2024-01-06,3 / 2024-01-09,4", {"start": "2024-01-01", "end": "2024-01-11"}),
        ("hours at repair / 5 / 8", {"times": "cumulative", "end": 10}),
        ("age (h) / 120 / 192", {"time_unit": "days", "end": 240}),
    ],
)
def test_one_history_in_many_forms(read, text, given):
    assert shown(read(text, **given).operating) == "1:5 2:3 3:>2"


@pytest.mark.parametrize(
    "text",
    [
        "age,event / 5,failure / 7,replacement / 11,failure",
        "age,event / 5,failure / 7,replacement / 4,failure",
        "gap,event / 5,failure / 2,replacement / 4,failure",
    ],
)
def test_a_replacement_censors_and_restarts_the_count(read, text):
    assert shown(read(text).operating) == "1:5 2:>2 1:4"


def test_a_replacement_at_a_failure(read):
    for text in ("age,event / 5,replacement / 5,failure / 9,failure", "gap,event / 5,failed and replaced / 4,failure"):
        assert shown(read(text).operating) == "1:5 1:4"


def test_a_fleet_with_a_unit_that_never_failed(read):
    log = read("Engine,Age,Event / b,9,end / a,4,failure / ,6,failure / A,9,end")
    assert shown(log.operating) == "1:>9 1:4 2:2 3:>3"
    assert "2 units (1 never failed), 2 failures, 2 censored periods" in log.reading


def test_ties(read):
    text = "age / 4 / 4 / 10"
    assert shown(read(text).operating) == "1:4 2:<2 3:6"
    assert "1 zero gap taken as shorter than 2" in read(text).reading[-1]
    assert shown(read(text, ties="merge").operating) == "1:4 2:6"


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("age,repair / 5,1 / 8,2", {}),
        ("age,repair / 5,1 / 9,2", {"clock": "calendar"}),
        ("age (h),Repair (min) / 5,60 / 8,120", {}),
        ("age in hour(s),Repair (min) / 5,60 / 8,120", {}),
        ("age (h),downtime / 5,1:00 / 8,2:00", {}),
        ("age,event / 5,down / 6,up / 9,down / 11,up", {}),
        ("date,repair_hours / 2024-01-06,24 / 2024-01-10,48", {"start": "2024-01-01"}),
        ("outage start,outage end / 2024-01-06,2024-01-07 / 2024-01-10,2024-01-12", {"start": "2024-01-01"}),
        ("failed at,restored / 2024-01-06,2024-01-07 / 2024-01-10,2024-01-12", {"start": "2024-01-01"}),
    ],
)
def test_repairs_are_no_part_of_operating_times(read, text, given):
    log = read(text, **given)
    assert (shown(log.operating), shown(log.repair)) == ("1:5 2:3", "1:1 2:2")


def test_dates_with_no_start_lose_the_first_period(read):
    log = read("date / 2024-01-06 / 2024-01-09")
    assert shown(log.operating) == "2:3"
    assert "--start" in " ".join(log.warnings)


def test_the_numbers_themselves_may_tell_cumulative_from_gaps(read):
    assert shown(read("1 / 2 / 4 / 5 / 7 / 8 / 9").operating) == "1:1 2:1 3:2 4:1 5:2 6:1 7:1"
    assert shown(read("5 / 2 / 4 / 3 / 7").operating) == "1:5 2:2 3:4 4:3 5:7"


def test_a_frame_with_timestamps():
    when = pd.to_datetime(["2024-03-30 12:00", "2024-03-31 13:00"]).tz_localize("+01:00")
    frame = pd.DataFrame({"when": when, "event": ["start", "failure"], "repair": pd.to_timedelta([None, "90min"])})
    log = read_log(grid_of(frame), options(time_unit="hours"))
    assert (shown(log.operating), shown(log.repair)) == ("1:25", "1:1.5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time / 1 / 2 / 4 / 7", "too few to tell.*--times"),
        ("time / 1 / 2 / 3 / 40 / 5 / 6 / 7 / 8 / 9", "first at line 6.*--times"),
        ("time / 9 / 7 / 5 / 4 / 2", "--times"),
        ("date / 01/02/2024 / 03/02/2024", "--dates dmy"),
        ("date / 19000 / 19010", "in place of dates"),
        ("timestamp / 45000 / 45010", "in place of dates"),
        ("miles to date / 45000 / 45010", "in place of dates"),
        ("date,hours / 2024-01-01,5", "--time-column"),
        ("lok,age / a,1 / a,2 / b,1 / b,3", "--unit-column 'lok'"),
        ("id,age / 1,5 / 2,6", "--unit-column none"),
        ("unit,age / a,5 / n/a,6", "line 3: names no unit"),
        ("age,event / 5,failure / 6,overhaul", "line 3.*--event 'overhaul=failure'"),
        ("age,event / 5,failure / 6,repair", "repair=restored"),
        ("unit,age,event / a,5,end / a,6,failure", "line 3.*after its unit's end"),
        ("age,event / ,failure / 6,failure", "line 2: has no time"),
        ("age,event / 5,failure / 7,replacement / 4,failure / 3,failure", "line 5.*which life"),
        ("gap / 5 / -1", "line 3.*negative"),
        ("gap / 5 / 6 h / 7", "line 3: has more cells"),
        ("unit,gap / a,5 / a,1,200 / a,7", "line 3: has more cells"),
        ("date,repair / 2024-01-01,5", "--repair-unit"),
        ("date,repair days / 2024-01-01,9 / 2024-01-03,1", "line 3.*before the repair of line 2"),
        ("gap / 6 h / 5 / 7", "line 2: has more cells"),
        ("unit,age / a,5 / b,oops / c,7", "line 3.*not a finite number"),
        ("unit,age", "no rows"),
        ("age,event / 5,failure / 6,planned outage", "'planned outage' has no known meaning"),
        ("age,down / 5,1 / 8,1 / 9,0", "--event-column 'down'"),
        ("age,cumulative downtime / 5,1 / 8,3", "running total"),
        ("date,restored / 2024-01-06 08:00,09:30", "time of day"),
        ("failure date,repair start / 2024-01-06,2024-01-07", "--time-column"),
        ("outage date,hours / 2024-01-06,3", "--time-column 'outage date'"),
        ("total hours / 9 / 5 / 7 / 3 / 4", "fall in 2 of 4 steps, against.*--times"),
        ("ttf / 1 / 2 / 4 / 5 / 7 / 8 / 9", "never fall, against.*--times"),
        ("id,age,status / a,5,2 / a,8,2 / a,9,1", "--event-column 'status'"),
        ("id,age,seen / a,5,1 / a,8,1 / a,9,0", "--event-column 'seen'"),
        ("age,failures / 5,1 / 8,0 / 9,3", "--survivors.*--times cumulative"),
        ("time / 36 h / 2 d / 30 h", "line 2: 'h' may name a unit"),
        ("age (1000 h),repair (h) / 5,1 / 8,2", "different units"),
        ("north,south / 5,3 / 8,9", "--layout columns"),
        ("age (days),downtime (months) / 50,1 / 80,2", "is not in days"),
    ],
)
def test_what_is_asked_or_refused(read, text, message):
    with pytest.raises(WearoutError, match=message):
        read(text)


@pytest.mark.parametrize("name", ["Repair ($)", "Repair EUR", "repair code", "Repair", "Failures"])
def test_money_codes_and_row_numbers_are_no_repair_times(read, name):
    log = read(f"age,{name} / 5,1 / 8,2 / 9,3 / 11,4 / 12,5")
    assert (len(log.operating.length), len(log.repair.length)) == (5, 0)


def test_a_column_that_flags_replacements(read):
    assert shown(read("age,replaced / 5,no / 8,yes / 12,no").operating) == "1:5 2:3 1:4"


def test_a_time_unit_converts_repairs_too(read):
    log = read("age (h),repair / 120,24 / 192,48", time_unit="days")
    assert (shown(log.operating), shown(log.repair), log.time_unit) == ("1:5 2:3", "1:1 2:2", "days")


def test_dates_without_separators_need_no_name(read):
    assert shown(read("20240130 / 20240201 / 20240204 / 20240205 / 20240209").operating) == "2:2 3:3 4:1 5:4"


def test_years_are_not_silently_taken_for_ages(read):
    text = "year / 2001 / 2005 / 2008 / 2011 / 2013 / 2015 / 2016"
    assert "give --start" in " ".join(read(text).warnings)
    assert "give --start" not in " ".join(read(text, start=1996).warnings)


def test_a_preventive_replacement_is_never_a_failure(read):
    assert shown(read("age,event / 5,replacement / 8,preventive replacement").operating) == "1:5 2:>3"


def test_a_stand_in_for_a_date_is_pointed_out(read):
    assert "lines 3 and 4" in read("date / 2024-01-06 / 2024-01-09 / 9999-12-31", start="2024-01-01").warnings[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Anlage,date / " + " / ".join(f"P-10{k % 3},2024-01-{k + 1:02}" for k in range(12)),
        "site,hours / " + " / ".join(f"{['north', 'south'][k % 2]},{k * (1 + 9 * (k % 2))}.5" for k in range(12)),
    ],
    ids=["tags", "times in order"],
)
def test_units_that_take_turns_are_not_pooled_without_asking(read, text):
    name = text.split(",")[0]
    with pytest.raises(WearoutError, match=f"--unit-column '{name}'"):
        read(text)
    assert read(text, unit_column=name, times="cumulative").operating.units > 1


def test_recurring_causes_are_not_taken_for_units(read):
    rows = (f"{gap},E{k % 2},{['seal', 'bearing', 'belt'][k % 3]}" for k, gap in enumerate([9, 2, 7, 1, 8, 3] * 2))
    assert read("gap,fault code,what / " + " / ".join(rows)).operating.units == 1


@pytest.mark.parametrize(
    ("serials", "dates", "given"),
    [
        ("date / 45322 / 45330 / 45351", "date / 2024-01-31 / 2024-02-08 / 2024-02-29", {"start": "2024-01-01"}),
        ("date / 45322 / 2024-02-08 / 45351", "date / 2024-01-31 / 2024-02-08 / 2024-02-29", {}),
        ("timestamp / 45322,5 / 45330,25", "date / 2024-01-31 12:00 / 2024-02-08 06:00", {"start": "2024-01-01"}),
        ("date,time / 45322,05:00 / 45330,08:00", "date / 2024-01-31 05:00 / 2024-02-08 08:00", {}),
        (
            "Failure date,restored / 45322,45322.5 / 45330,45332",
            "date,restored / 2024-01-31,2024-01-31 12:00 / 2024-02-08,2024-02-10",
            {},
        ),
    ],
)
def test_date_serials_are_the_dates_that_they_stand_for(read, serials, dates, given):
    found, expected = read(serials, **given), read(dates, **given)
    assert (shown(found.operating), shown(found.repair)) == (shown(expected.operating), shown(expected.repair))
    assert found.time_unit == "days"
    assert any("date serials" in note and "is 31 January 2024" in note for note in found.reading)


def test_serials_stay_numbers_beside_a_start_that_is_one(read):
    log = read("date / 45322 / 45330", start=45300)
    assert (shown(log.operating), log.time_unit) == ("1:22 2:8", None)
