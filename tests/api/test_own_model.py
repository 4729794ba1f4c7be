import pytest

import optci


@pytest.mark.parametrize(("name", "value"), [("alpha", 95), ("time_limit", 0), ("time_limit", "1")])
def test_options_are_checked(name, value):
    with pytest.raises(optci.InputError, match=name):
        optci.solve_model([[1]], [0], **{name: value})
