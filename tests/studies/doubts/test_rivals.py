import re

import pytest

from tests.support.data_files import batch

BOTH = "study,ai,bi,n1i,ci,di,n2i|A,7,13,20,3,18,21|B,8,12,29,5,15,20|C,4,NA,22,6,NA,23"


def test_only_the_row_whose_totals_and_failures_disagree_is_a_doubt(cli):
    done = batch(cli, "", BOTH)
    assert [bool(row.get("warning")) for row in done.rows] == [False, True, False]
    assert batch(cli, "--as-is").warning == ""


@pytest.mark.parametrize("options", ["", "--strata study"])
def test_either_set_of_columns_settles_it(cli, options):
    warning = batch(cli, options, BOTH.rpartition("|")[0]).warning
    read, other = re.findall(r"--x-column.*?(?=[,.])", warning)
    done = [batch(cli, f"{options} {named}") for named in (read, other)]
    assert [one.warning for one in done] == ["", ""]
    assert done[0].estimates == batch(cli, options).estimates
    failures = "study,ai,bi,ci,di|A,7,13,3,18|B,8,12,5,15"
    assert done[1].estimates == batch(cli, options, failures).estimates != done[0].estimates


def test_two_names_for_an_arm_s_total(cli):
    done = batch(cli, "--group-column arm", "arm,events,total,n|A,7,20,20|B,3,21,18")
    assert "In row 3, two sets of columns" in done.warning
