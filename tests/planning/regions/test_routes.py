import pytest

import optci
from optci.classical import p_values
from optci.methods.catalogue.tests import RULES, Rule
from optci.planning.regions.routes import ONE_BY_ONE, route_for
from tests.support.planning import (
    check_against_the_test,
    rejection,
)

KINDS = "two-sided", "greater", "less", "central"


def test_a_new_test_is_asked_about_every_outcome(monkeypatch):
    def odd_counts_only(trial):
        return p_values.score(trial) if trial.outcome[0] % 2 else 1.0

    monkeypatch.setitem(RULES["difference"], "new", Rule(odd_counts_only, exact=False))
    assert route_for(RULES["difference"], "new") == ONE_BY_ONE
    for kind in KINDS:
        assert check_against_the_test(rejection("difference", "new", (8, 7), 0.1, kind, 0.2)).any()
    with pytest.raises(optci.InputError, match="groups up to 100,"):
        optci.power(101, 5, p1=0.5, p2=0.2, method="new")
