import pytest


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "say which tables to build"),
        ("--sizes 20", "sizes such as 20x15"),
        ("--sizes 20x5 --measure paired", "sizes such as 20,"),
        ("--proportions 3 --measure ratio", "goes with a set of differences"),
        ("--max-n 100", "a workbook holds 1,000,000"),
    ],
)
def test_a_set_that_cannot_be_built_leaves_no_folder(cli, tmp_path, options, cause):
    done = cli(f"tables {options} --output set")
    assert (done.status, cause in done.err, (tmp_path / "set").exists()) == (2, True, False)
