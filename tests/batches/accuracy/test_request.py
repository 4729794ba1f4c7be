import pytest


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--prevalence 0.1", "--prevalence is for batch --accuracy"),
        ("--accuracy --prevalence 0", "prevalence must be"),
        ("--accuracy --plot f.png", "--plot does not go with --accuracy"),
        ("--accuracy --null 0", "--null does not go with --accuracy"),
        ("--accuracy --outcome-column a b", "give --reference-column and --test-column"),
        ("--accuracy --test-column a", "needs both"),
        ("--accuracy --test-column a --reference-column b --tp-column c", "--tp-column does not"),
        ("--accuracy --success 1", "--success needs --reference-column"),
        ("--accuracy", "each subject, --reference-column and --test-column"),
    ],
)
def test_refusals(cli, tmp_path, options, words):
    (tmp_path / "f.csv").write_text("a,b\n1,0\n0,1\n")
    found = cli(f"batch f.csv {options}")
    assert (found.status, found.out) == (2, "")
    assert words in found.err
