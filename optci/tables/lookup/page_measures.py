"""Each measure's words and formulas, as the page's script needs them."""

import json
from collections.abc import Iterable, Mapping

from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Quantity
from optci.studies.counting.layout import FAILURES_FOR
from optci.studies.counting.names import USUAL_NAMES
from optci.tables.lookup.catalogue import lookup_of

STUDY = ("x", "n", "y", "m")


def measures_script(names: Iterable[str]) -> str:
    """A JavaScript object with these measures, in the order of the menu."""
    wanted = set(names)
    entries = [
        f"  {json.dumps(name)}: {_measure(quantity)},\n"
        for name, quantity in QUANTITIES.items()
        if name in wanted
    ]
    return "{\n" + "".join(entries) + "}"


def option_of(count_name: str) -> str:
    """What the command line and the page's address call a count."""
    return count_name.replace("_", "-")


def _measure(quantity: Quantity) -> str:
    members = {name: json.dumps(value) for name, value in _words(quantity).items()}
    members |= _functions(quantity)
    return "{\n" + "".join(f"    {name}: {value},\n" for name, value in members.items()) + "  }"


def _words(quantity: Quantity) -> dict[str, object]:
    lookup, scale = lookup_of(quantity.name), quantity.scale
    alike = [one for one in QUANTITIES.values() if one.count_names == quantity.count_names]
    return {
        "menu": lookup.menu,
        "noun": lookup.noun,
        "counts": dict(zip(map(option_of, quantity.count_names), lookup.form.labels, strict=True)),
        "sizeNames": quantity.size_names,
        "mustBeNamed": len(alike) > 1 and not quantity.is_implied,
        "isComparison": quantity.is_comparison,
        "isRatio": scale.is_ratio,
        "lowest": scale.lowest,
        "highest": scale.highest,
        "noEffect": scale.null,
        "tooMany": lookup.form.too_many,
        "noTrials": lookup.form.no_trials,
        "countsPhrase": lookup.form.counts_phrase,
        "sizesTitle": quantity.sizes_template,
        "legend": lookup.form.legend,
        "groupNames": list(lookup.form.groups),
        "approximation": lookup.approximation,
        "solvedUpTo": lookup.solved_up_to,
        "headers": _headers(quantity.count_names),
        "mayBeFailures": [name in FAILURES_FOR for name in quantity.count_names],
    }


def _headers(counts: tuple[str, ...]) -> list[list[dict[str, object]]]:
    """Each header that `batch` knows, as the column for each count. A size may come as failures."""
    headers = []
    for names in [{count: count for count in counts}, *USUAL_NAMES]:
        roles = [count if count in names else FAILURES_FOR.get(count, count) for count in counts]
        if set(roles) == set(names):
            headers.append(
                [{"name": names[role], "failures": role not in counts} for role in roles]
            )
    return headers


def _functions(quantity: Quantity) -> dict[str, str]:
    lookup = lookup_of(quantity.name)
    form, (top, bottom) = lookup.form, lookup.estimate
    counts = quantity.count_names
    study = _study(dict.fromkeys(STUDY, "0") | dict(form.study), counts)
    groups = ", ".join(_code(f"[{x}, {n}]", counts) for x, n in form.groups.values())
    opposite = {name: f"{{{name}}}" for name in STUDY} | dict(lookup.opposite)
    of_study = {
        "estimate": _code(f"({top})/({bottom})"),
        "isPossible": " && ".join(_code(f"{count} <= {most}") for count, most in form.ceilings),
        "place": _code(form.place),
        "largestY": _code(form.largest_y),
        "opposite": _study(opposite),
    }
    if lookup.turned:
        of_study["turned"] = _study(lookup.turned)
    of_counts = {"study": study, "groups": f"[{groups}]"}
    return {
        **{name: f"([{', '.join(counts)}]) => {code}" for name, code in of_counts.items()},
        **{name: f"({{ {', '.join(STUDY)} }}) => {code}" for name, code in of_study.items()},
        "approximateLower": lookup.approximation_script,
    }


def _code(formula: str, names: Iterable[str] = STUDY) -> str:
    return formula.format(**{name: name for name in names})


def _study(formulas: Mapping[str, str], names: Iterable[str] = STUDY) -> str:
    members = ", ".join(f"{name}: {_code(formula, names)}" for name, formula in formulas.items())
    return f"({{ {members} }})"
