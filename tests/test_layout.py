"""A module's tests can be found as docs/code.md says."""

import re

from tests.support.paths import ROOT

PACKAGE, TESTS = ROOT / "optci", ROOT / "tests"
MODULES = {
    path.relative_to(PACKAGE).with_suffix("")
    for path in PACKAGE.rglob("*.py")
    if not path.name.startswith("__")
}
TESTED = {
    path.relative_to(TESTS).with_name(path.stem.removeprefix("test_"))
    for path in TESTS.glob("*/**/test_*.py")
}
OF_NO_ONE_MODULE = {
    "cli/main",
    "measures/null_lines",
    "tables/lookup/page_approximate",
    "tables/lookup/page_pasted",
    "tables/lookup/page_sentence",
    "tables/lookup/publish",
}


def imported_by(modules):
    named = set()
    for module in modules:
        text = (PACKAGE / module).with_suffix(".py").read_text("utf-8")
        for place, names in re.findall(r"from optci\.([\w.]+) import (\([^)]*\)|.*)", text):
            folder = place.replace(".", "/")
            named |= {folder, *(f"{folder}/{name}" for name in re.findall(r"\w+", names))}
    return {module for module in MODULES if module.as_posix() in named}


def test_each_file_of_tests_is_named_for_its_module():
    others = {path.as_posix() for path in TESTED - MODULES if path.parts[0] != "sweep"}
    assert others == OF_NO_ONE_MODULE


def test_a_module_with_no_such_file_is_a_helper_of_one_that_has():
    near = imported_by(MODULES & TESTED)
    assert MODULES - TESTED - near - imported_by(near) == set()
