import pytest
from fitting.reading.one_line_logs import shown

from wearout import WearoutError

LIKE_UNITS = "1:100x2 1:200x3 1:>250x40"
INSPECTED = "1:~10x3 1:>20x12 1:>10x5 1:~10x5"
LATE = "(2)1:3 1:8 (3)1:>7"
WINDOWS = "(3)1:>6 1:8 (4)2:3 3:>5"
FLEET = "1:>10 1:3 2:>8 1:5 2:3 3:1 4:>3"
COLUMNS = "1:9 2:2 1:3 2:9 3:4 4:1 1:5 2:8 3:2 4:7"


@pytest.mark.parametrize(
    ("text", "given", "periods"),
    [
        ("Hours,Status,Qty / 100,Failed,2 / 200,Failed,3 / 250,Censored,40", {}, LIKE_UNITS),
        ("Number in State,State F or S,State End Time / 2,F,100 / 3,F,200 / 40,S,250", {}, LIKE_UNITS),
        ("time,event,n / 250,0,40 / 100,1,2 / 200,1,3", {}, LIKE_UNITS),
        ("hours,failures / 100,2 / 200,3", {"counts": "at", "survivors": 40, "end": 250}, LIKE_UNITS),
        ("hours,failed,suspended / 100,2,0 / 200,3,0 / 250,0,40", {"counts": "at"}, LIKE_UNITS),
        ("left,right,count / 0,10,3 / 10,20,5 / 20,,12", {}, INSPECTED),
        ("Lower,Upper,Event,Count / 0,10,Left,3 / 10,20,Interval,5 / 20,20,Right,12", {}, INSPECTED),
        ("from,to,failures / 0,10,3 / 10,20,5", {"survivors": 12}, INSPECTED),
        ("months,failures,survivors / 10,3,17 / 20,5,12", {"counts": "since"}, INSPECTED),
        ("week,at risk,failed / 10,20,3 / 20,17,5", {"counts": "since"}, INSPECTED),
        ("hours,inspected,cracked / 4,39,0 / 10,53,4", {"counts": "by"}, "1:>4x39 1:>10x49 1:~10x4"),
        ("lower,upper / ,12 / 15,15 / 25,inf / 10,20", {}, "1:~12 1:15 1:>25 1:>10 1:~10"),
        ("hours / 310 / 450+ / 620 / 800+", {}, "1:310 1:>450 1:620 1:>800"),
        ("hours / 310 / 620", {"times": "lives"}, "1:310 1:620"),
        ("start,stop,event / 2,5,1 / 0,8,1 / 3,10,0", {}, LATE),
        ("serial,entry_age,exit_age,failed / a,2,5,1 / b,0,8,1 / c,3,10,0", {}, LATE),
        (
            "serial,age,run,failed / a,2,3,1 / b,0,8,1 / c,3,7,0",
            {"time_column": 3, "entry_column": 2, "times": "gaps"},
            LATE,
        ),
        (
            "asset,install date,failure date / a,2020-01-01,2020-01-11 / b,2020-01-05, / c,2020-01-03,2020-01-20",
            {},
            "1:10 1:>15 1:17",
        ),
        ("id,start,stop,event / 1,0,5,1 / 1,5,8,1 / 1,8,10,0", {}, "1:5 2:3 3:>2"),
        ("id,tstart,tstop,status / 1,0,5,0 / 1,5,8,1 / 1,12,15,1 / 1,15,20,0 / 2,3,9,0", {}, WINDOWS),
        ("id,age,event / 1,8,fail / 1,8,end / 1,12,begin / 1,15,fail / 1,20,end / 2,9,end / 2,3,begin", {}, WINDOWS),
        ("unit,age,event / a,0,start / a,5,fail / a,10,end / a,10,start / a,25,fail / a,30,end", {}, "1:5 2:20 3:>5"),
        ("unit,age,event / a,100,installed / a,105,fail / a,110,end", {}, "1:5 2:>5"),
        ("unit,window start,window end,failures / a,0,10,2 / a,20,30,3", {}, "1:#10=2 (10)3:#10=3"),
        ("machine,age,number of failures / a,10,1 / a,25,3 / a,40,0", {}, "1:#10=1 2:#15=3 5:>15"),
        ("unit,age,count / a,10,1 / a,14,2", {"counts": "at"}, "1:10 2:4 3:<2"),
        ("unit,age,event,count / a,4,fail,3 / a,9,end,3 / b,9,end,20", {}, "1:>9x20 1:4x3 2:>5x3"),
        ("unit,t1,t2,t3,end / a,5,8,9,12 / b,3,,,11 / c,,,,10", {"times": "cumulative"}, FLEET),
        ("a,5,8,9,12+ / b,3,11+ / c,10+", {"times": "cumulative"}, FLEET),
        ("unit,time,observed until / a,5,12 / a,8,12 / a,9,12 / b,3,11 / c,,10", {}, FLEET),
        ("pump 1,pump 2,pump 3 / 5,3,9 / 8,9,2 / 2,4, / 7,1,", {}, COLUMNS),
        ("Failure no,7907,7908,7909 / 1,5,3,9 / 2,8,9,2 / 3,2,4, / 4,7,1,", {}, COLUMNS),
        ("times: 14, 33, 61, 78, 120", {"times": "cumulative"}, "1:14 2:19 3:28 4:17 5:42"),
        ("month,failures / 01/2023,3 / 02/2023,0 / 03/2023,5", {}, "1:#31=3 4:>28 4:#31=5"),
        ("date / Jan 2023 / Jan-23 / 2023-03", {"start": "2023-01", "end": "2023-04"}, "1:#31=2 3:>28 3:#31=1 4:>30"),
        ("year,month / 2023,1 / 2023,6", {"start": "2023-01-01"}, "1:15.5 2:150.5"),
        ("unit,age,event / a,5,failure / a,6,PM / a,9,CM / a,12,end", {}, "1:5 2:pm1 2:3 3:>3"),
        ("unit,age,code / a,5,-1.0 / a,10,0.0", {"event_column": 3, "events": {-1: "failure", 0: "end"}}, "1:5 2:>5"),
        (
            "asset,date / a,2024-01-02 / a,2024-01-05 / b, / c,2024-01-10",
            {"start": "2024-01-01"},
            "1:9 1:>9 1:1 2:3 3:>5",
        ),
        ("unit,age / a,5 / a,8 / b,10", {}, "1:10 1:5 2:3 3:>2"),
        ("unit,age / a,5 / a,8 / b,10", {"end": "last-failure"}, "1:10 1:5 2:3"),
        ("unit,age / a,5 / a,8 / b,10", {"end": 12, "survivors": 4}, "1:>12x4 1:10 2:>2 1:5 2:3 3:>4"),
        ("unit,age / a,5 / a,8 / b,1 / b,3 / c,2 / c,9", {}, "1:1 2:2 1:5 2:3 1:2 2:7"),
    ],
)
def test_each_kind_of_observation(read, text, given, periods):
    assert sorted(shown(read(text, **given).operating).split()) == sorted(periods.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours,status,weight / 100,1,2 / 200,1,3 / 250,0,40", "--count-column 'weight'"),
        ("months,failures,removed / 6,2,4 / 12,5,1 / 18,3,85", "--counts at.*--counts since.*--counts by"),
        (
            "serial,age,followup,failed / a,20,5,1 / b,10,8,1 / c,30,10,0",
            "'followup' may be the time, as well as 'age'",
        ),
        ("age_in,age_out,failed / 2,5,1 / 0,8,1 / 3,10,0", "--entry-column"),
        ("asset,Start Date,End Date / a,2020-01-01,2020-01-02 / a,2020-01-10,2020-01-12", "may bound a repair"),
        (
            "asset,date,Status,Work Class / a,2024-01-05,closed,Z1 / a,2024-02-05,closed,Z2 / a,2024-03-01,closed,Z1",
            "'Work Class' may",
        ),
        ("asset,date,Description / a,2024-01-05,seal leak / a,2024-02-05,Monthly PM", "marks some failures as planned"),
        ("asset,date,Planned / a,2024-01-05,no / a,2024-02-05,yes", "--event-column 'Planned'"),
        ("asset,date,duration / a,2024-01-01,2 / a,2024-01-05,4", "--repair-column 'duration'"),
        ("time,event,entry / 5,1,7 / 8,1,0 / 10,0,3", "line 2: this row ends before it starts"),
        ("lower,upper / 12,10 / 3,5", "line 2: 'lower' is later than 'upper'"),
        ("unit,age,count / a,5,2 / a,8,", "line 3.*is not a count"),
        ("date / 2024-01 / 2024-02-17", "line 2.*gives only the month"),
    ],
)
def test_what_could_change_the_answer_is_asked_about(read, text, message):
    with pytest.raises(WearoutError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("hours,status,lot / 100,1,2 / 200,1,3 / 250,0,40 / 260,0,3", "'lot' is not used"),
        ("unit,hours,failed,volts / a,5,1,80 / b,8,1,80 / c,9,0,60 / d,12,1,60", "'volts' is not used"),
        ("asset,date,downtime / a,2024-01-01,long / a,2024-01-05,short", "'downtime' is not used"),
        ("unit,age,event / a,3,start / a,5,fail / a,9,end", "aged unseen"),
        ("serial,hours / a,5 / b,8", "--survivors"),
        (
            "asset,built,date / a,2010-01-01,2020-01-11 / a,2010-01-01,2020-01-15 / b,2012-01-03,2020-01-20",
            "long before",
        ),
    ],
)
def test_what_is_assumed_is_a_warning(read, text, warning):
    assert warning in " ".join(read(text).warnings)


def test_a_column_can_be_set_aside(read):
    text = "hours,status,weight / 100,1,2 / 200,0,3 / 250,0,40"
    log = read(text, ignored=["weight"])
    assert (shown(log.operating), log.warnings) == ("1:100 1:>200 1:>250", ())


def test_repairs_in_words(read):
    rows = zip(range(1, 30, 5), ["2h 30m", "45 min", "1 day", "1.5 hrs", '"0,5 h"'], strict=False)
    log = read("date,downtime / " + " / ".join(f"2024-01-{day:02},{length}" for day, length in rows), time_unit="hours")
    assert shown(log.repair) == "1:2.5 2:0.75 3:24 4:1.5 5:0.5"
