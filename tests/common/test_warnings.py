import warnings

import pytest

from wearout.common._warnings import redirected


def test_a_redirected_warning_is_shown_each_time_and_only_meanwhile():
    shown = []
    with warnings.catch_warnings(action="error"):
        with redirected(FutureWarning, shown.append):
            for _ in range(2):
                warnings.warn("waiting", FutureWarning, stacklevel=1)
            with pytest.raises(UserWarning):
                warnings.warn("another", UserWarning, stacklevel=1)
        with pytest.raises(FutureWarning):
            warnings.warn("waiting", FutureWarning, stacklevel=1)
    assert shown == ["waiting", "waiting"]
