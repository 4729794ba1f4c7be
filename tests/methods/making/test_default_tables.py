import subprocess
import sys

import pytest

import optci
from optci.api.compare import length_saved
from optci.core.running.cache import cache_folder
from optci.core.running.progress import silent
from optci.methods.making.request import check_request
from optci.tables.sets.cached import cached_table
from optci.tables.sets.key import Key
from tests.support.tables import same


def test_a_solve_that_was_not_asked_for_is_announced(cli):
    with open("in.csv", "w") as file:
        file.write("x,n,y,m\n1,2,1,1\n1,1,1,2\n1,2,1,2\n")
    done = cli("batch in.csv --alpha 0.3")
    assert "Solving 2 sizes" in done.err
    assert "takes about" in done.err
    assert "is kept for next time" in done.err
    assert "use method agresti-min or berger-boos." in done.err
    assert "Solved 2 of 2" in done.err
    again = cli("batch in.csv --alpha 0.3")
    assert (again.out, "Solving" in again.err) == (done.out, False)


@pytest.mark.long
def test_the_cache_survives_a_race_and_damage(cli):
    command = "ci --x 2 --n 2 --y 0 --m 1 --alpha 0.025 --alternative greater"
    racers = [
        subprocess.Popen(
            [sys.executable, "-m", "optci", *command.split()], stdout=subprocess.PIPE, text=True
        )
        for _ in range(2)
    ]
    answers = {racer.communicate()[0] for racer in racers}
    cached = cli(command)
    assert (answers, cached.err) == ({cached.out}, "")
    (path,) = cache_folder().glob("*/2_1_0.025_greater.json")
    for damaged in (path.read_text().replace("-0.4474", "-0.1"), "{not json"):
        path.write_text(damaged)
        again = cli(command)
        assert again.out == cached.out
        assert "Solving" in again.err


def test_the_note_promises_no_cache_that_cannot_be_written(cli, tmp_path, monkeypatch):
    (tmp_path / "a-file").touch()
    monkeypatch.setenv("OPTCI_CACHE", str(tmp_path / "a-file"))
    done = cli("ci --x 1 --n 1 --y 0 --m 1 --alpha 0.3")
    assert done.status == 0
    assert "next time" not in done.err
    assert f"cannot be kept: {tmp_path / 'a-file'} is not writable" in done.err


def test_ci_solves_only_the_limits_and_its_cache_serves_every_reader(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTCI_CACHE", str(tmp_path))
    whole = optci.solve(2, 1, alpha=0.04)
    optci.difference_ci(1, 2, 0, 1, alpha=0.04)
    cached = cached_table(Key.of(whole))
    assert same(cached, whole)
    assert cached.certificate == whole.certificate
    assert (cached.lower_bound, cached.settings.get("agresti_min_length")) == (None, None)
    saved = length_saved(check_request(2, 1, [0.04], {}), "optimal", silent)
    assert saved == 1 - whole.average_length / whole.settings["agresti_min_length"]
