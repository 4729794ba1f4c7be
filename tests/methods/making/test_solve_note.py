import pytest

from optci.methods.making.solve_note import announce
from optci.tables.sets.key import Key


@pytest.mark.parametrize(
    ("seconds", "cores", "wait"),
    [([21], 2, "25 s"), ([30, 30, 20], 2, "40 s"), ([300, 10], 8, "5 minutes")],
)
def test_the_wait_is_shared_among_cores_but_no_less_than_the_longest(caplog, seconds, cores, wait):
    keys = [Key("ratio", "optimal", "central", 20 + at, 20, 0.05) for at in range(len(seconds))]
    announce(dict(zip(keys, seconds, strict=True)), cores)
    assert f"takes about {wait}," in caplog.text
    assert caplog.text.count("berger-boos") == 1
