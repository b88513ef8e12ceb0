from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearout import Policy, WearoutError
from wearout.model import MAX_FAILURES, PolicyFamily


@pytest.mark.parametrize(
    ("text", "parts", "canonical"),
    [
        ("N=14", ("N", inf, 14), "N=14"),
        ("T=220,N=15", ("T", 220, 15), "T=220,N=15"),
        ("T+=220,N=15", ("T+", 220, 15), "T+=220,N=15"),
        ("U=70,N=15", ("U", 70, 15), "U=70,N=15"),
        ("U-=70,N=15", ("U-", 70, 15), "U-=70,N=15"),
        ("T=0.5", ("T", 0.5, inf), "T=0.5"),
        ("T=0,N=1", ("T", 0, 1), "T=0,N=1"),
        ("T=inf,N=3", ("T", inf, 3), "T=inf,N=3"),
        ("N=inf", ("N", inf, inf), "N=inf"),
        ("N=1e4", ("N", inf, 10_000), "N=10000"),
        (" n = 15 , t = 2.2e2 ", ("T", 220, 15), "T=220,N=15"),
        ("(U⁻ = 70, N = ∞)", ("U-", 70, inf), "U-=70"),
        ("T⁺=1,N=2", ("T+", 1, 2), "T+=1,N=2"),
        ("'N=3'", ("N", inf, 3), "N=3"),
    ],
)
def test_written_policies(text, parts, canonical):
    policy = Policy.parse(text)
    assert (policy.kind, policy.limit, policy.n) == parts
    assert str(policy) == canonical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is not one of"),
        ("X=3", "'X' is not one of N, T, T\\+, U, U-"),
        ("U+=3", "is not one of"),
        ("T=1,5,N=3", "'5' is not one of"),
        ("N", "no value for N"),
        ("T,N=3", "no value for T"),
        ("N=", "must be a number or inf"),
        ("N=three", "must be a number or inf"),
        ("N=0", "whole number from 1 to 10,000"),
        ("N=2.5", "whole number"),
        ("N=10001", "whole number from 1 to 10,000"),
        ("N=nan", "finite number"),
        ("T=nan", "finite number"),
        ("T=-inf", "finite number"),
        ("T=-1", "T must be zero or positive"),
        ("N=1,N=2", "given twice"),
        ("T=1,U=2", "only one limit"),
        (14, "must be a string or a Policy"),
    ],
)
def test_bad_policies(text, message):
    with pytest.raises(WearoutError, match=message):
        Policy.parse(text)


@pytest.mark.parametrize(
    ("arguments", "message"), [(("t", 3), "did you mean 'T'"), (("N", 14), "has no limit"), (("T", 1, True), "number")]
)
def test_bad_policy_objects(arguments, message):
    with pytest.raises(WearoutError, match=message):
        Policy(*arguments)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("N", ("N", inf, None)),
        ("T", ("T", None, inf)),
        ("T,N", ("T", None, None)),
        ("U-,N", ("U-", None, None)),
        ("T,N=1", ("T", None, 1)),
        ("T+=5,N", ("T+", 5, None)),
    ],
)
def test_families(text, parts):
    assert PolicyFamily.parse(text) == PolicyFamily(*parts)
    assert str(PolicyFamily.parse(text)) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from(["T", "T+", "U", "U-"]), st.floats(min_value=0), st.integers(1, MAX_FAILURES) | st.just(inf))
def test_a_policy_survives_being_written(kind, limit, n):
    policy = Policy(kind, limit, n)
    assert Policy.parse(str(policy)) == policy
