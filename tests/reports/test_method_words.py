from optci.methods.catalogue.registry import METHODS
from optci.methods.catalogue.strata import STRATIFIED
from optci.methods.catalogue.tests import RULES, STRATIFIED_RULES
from optci.reports.method_words import guarantee, interval_name, name_of_test


def test_every_method_and_test_has_a_name_of_its_own_that_claims_no_exactness():
    for registry, words in [
        (METHODS, interval_name),
        (STRATIFIED, lambda name: interval_name(name, stratified=True)),
        (RULES, name_of_test),
        (STRATIFIED_RULES, name_of_test),
    ]:
        for names in registry.values():
            assert len(set(map(words, names))) == len(names)
            assert "exact" not in " ".join(map(words, names))


def test_average_states_both_of_its_guarantees():
    text = guarantee(0.05, exact=False, floor=0.93)
    assert text.startswith("not exact")
    assert "95% on average" in text
    assert "never below 93%" in text
