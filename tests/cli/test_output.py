import os
import subprocess
import sys

import pytest


def test_a_label_outside_the_terminals_code_page(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_bytes("x,lower,upper,method\n0,0,1,Zürich\n1,0,1,Zürich\n".encode("cp1252"))
    done = subprocess.run(
        [sys.executable, "-m", "optci", "verify", path],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert done.returncode == 0
    assert b"Z\\xfcrich" in done.stdout
    assert b"Windows-1252" in done.stderr


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", ["batch in.csv", "verify table.csv", "ci --x 1 --n 2"])
def test_a_full_disk_is_an_error(tmp_path, command, unbuffered):
    import resource

    (tmp_path / "in.csv").write_text("x,n,y,m\n" + "7,9,1,6\n" * 5000)
    (tmp_path / "table.csv").write_text("alpha,x,lower,upper\n0.05,0,0,1\n0.05,1,0,1\n")
    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(
            [sys.executable, "-B", "-m", "optci", *command.split()],
            cwd=tmp_path,
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        )
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("optci: cannot write the output")
