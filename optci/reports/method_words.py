"""Methods and tests in a reader's words, for the footnotes of a table and the caption of a plot."""

from optci.core.results.interval import level_text
from optci.methods.catalogue.registry import AVERAGE, FULL

_INTERVALS = {
    "optimal": "the length-optimised interval (after Peer and Azriel)",
    "refined": "the length-optimised interval within the score-based unconditional one",
    AVERAGE: "the length-optimised interval for mean coverage",
    **{name: f"Peer and Azriel's grid-optimised interval ({name})" for name in (*FULL, "bsg")},
    "agresti-min": "the Agresti–Min unconditional interval",
    "chan-zhang": "the Chan–Zhang unconditional interval",
    "berger-boos": "the Berger–Boos unconditional interval",
    "santner-snell": "the Santner–Snell unconditional interval",
    "wang": "Wang's unconditional interval",
    "miettinen-nurminen": "the Miettinen–Nurminen score interval",
    "mee": "Mee's score interval",
    "newcombe": "Newcombe's hybrid score interval",
    "newcombe-cc": "Newcombe's hybrid score interval with continuity correction",
    "agresti-caffo": "the Agresti–Caffo interval",
    "hauck-anderson": "the Hauck–Anderson interval",
    "wald": "the Wald interval",
    "wald-cc": "the Wald interval with continuity correction",
    "koopman": "Koopman's score interval",
    "katz": "Katz's log interval",
    "cornfield": "Cornfield's conditional interval",
    "baptista-pike": "the Baptista–Pike conditional interval",
    "mid-p": "the mid-p interval",
    "woolf": "Woolf's logit interval",
    "tango": "Tango's score interval",
    "bonett-price": "the Bonett–Price interval",
    "exact-conditional": "the conditional interval with equal tails",
    "blaker": "Blaker's interval",
    "blyth-still": "the Blyth–Still–Casella interval",
    "sterne": "Sterne's interval",
    "clopper-pearson": "the Clopper–Pearson interval",
    "wilson": "Wilson's score interval",
    "wilson-cc": "Wilson's score interval with continuity correction",
    "jeffreys": "the Jeffreys interval",
    "agresti-coull": "the Agresti–Coull interval",
    "schilling-holladay": "the Schilling–Holladay interval",
    "garwood": "Garwood's interval",
    "score": "the score interval",
}
_STRATIFIED_INTERVALS = {
    "miettinen-nurminen": "the stratified Miettinen–Nurminen score interval",
    "mantel-haenszel": "the Mantel–Haenszel interval",
    "newcombe": "Yan and Su's stratified Newcombe interval",
    "exact-conditional": "the stratified conditional interval with equal tails",
}
_TESTS = {
    "barnard": "Barnard's unconditional test with the score statistic",
    "berger-boos": "the Berger–Boos unconditional test",
    "boschloo": "Boschloo's unconditional test",
    "fisher": "Fisher's test",
    "farrington-manning": "the Farrington–Manning score test",
    "miettinen-nurminen": "the Miettinen–Nurminen score test",
    "mcnemar": "McNemar's conditional test",
    "mcnemar-mid-p": "McNemar's mid-p test",
    "tango": "Tango's score test",
    "exact-conditional": "the conditional test",
    "blaker": "Blaker's test",
    "mid-p": "the conditional mid-p test",
    "binomial": "the binomial test",
    "sterne": "Sterne's test",
    "garwood": "the Poisson test",
    "score": "the score test",
    "cochran-mantel-haenszel": "the Cochran–Mantel–Haenszel test",
    "breslow-day": "the Breslow–Day test",
}


def interval_name(method: str, *, stratified: bool = False) -> str:
    """A method of intervals, to stand inside a sentence.

    >>> interval_name("wilson")
    "Wilson's score interval"
    """
    return (_STRATIFIED_INTERVALS if stratified else _INTERVALS)[method]


def name_of_test(test: str) -> str:
    """A test, to stand inside a sentence."""
    return _TESTS[test]


def guarantee(alpha: float, *, exact: bool, floor: float | None = None) -> str:
    """What a method promises, to follow "It is". Only `average` has a `floor`."""
    level = level_text(alpha)
    if floor is not None:
        return (
            f"not exact: its coverage is at least {level} on average over all true proportions, "
            f"and never below {100 * floor:.12g}%"
        )
    if exact:
        return f"exact: its coverage is at least {level} whatever the true values"
    return f"approximate: its coverage may be below {level}"
