import optci


def test_the_sentence_has_the_size_the_target_and_what_is_assumed():
    plan = optci.size_for_width(0.1, p1=0.3, method="wilson")
    assert plan.sentence in str(plan)
    for words in (f"With {plan.n} subjects", "p = 0.3", "0.1", "95%"):
        assert words in plan.sentence
