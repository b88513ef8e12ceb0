import json
import math
from dataclasses import dataclass

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wearout import Policy
from wearout.common._formats import plain, strict_json

_SCALARS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text()
_VALUES = st.recursive(_SCALARS, lambda parts: st.lists(parts) | st.dictionaries(_SCALARS, parts), max_leaves=12)


@given(_VALUES)
def test_json_is_laid_out_as_python_lays_it_out(value):
    assert strict_json(value) == json.dumps(value, indent=2) + "\n"


def test_values_become_those_that_json_has():
    @dataclass
    class Result:
        policy: Policy
        rates: object
        means: dict

    result = Result(Policy.parse("N=3"), np.array([1.5, -np.inf]), {"a": (math.nan, math.inf, np.int64(2))})
    values = [result, {"rate": math.inf}]
    found = plain(values)
    assert found == [{"policy": "N=3", "rates": [1.5, "-inf"], "means": {"a": [None, "inf", 2]}}, {"rate": "inf"}]
    assert json.loads(strict_json(values)) == found
    assert type(found[0]["means"]["a"][2]) is int
