import highspy
import pytest

from optci.core.grids import Grid
from optci.core.parts.measure import QUANTITIES, measure_for
from optci.models.export import write_model
from optci.models.region import region_model
from optci.solvers.paper.grid_methods import GridProblem
from tests.support.models import optimum, outcome_probabilities
from tests.support.paths import ROOT


def example_models():
    problem = GridProblem(measure_for("difference", 1, 1), 0.2, Grid(2, 4))
    return {
        "problem1.lp": region_model(
            outcome_probabilities(1, 1, *problem.grid.points(1)).round(12), 0.2
        ),
        "problem2_steps.lp": problem.whole_model("steps"),
        "problem2_paper.lp": problem.whole_model("paper"),
    }


def rounded_words(path):
    def rounded(word):
        try:
            return round(float(word), 6)
        except ValueError:
            return word

    return [rounded(word) for word in path.read_text().split()]


@pytest.mark.parametrize(
    "options",
    [
        "--m 2 --measure ratio",
        "--m 2 --measure odds-ratio",
        "--measure paired",
        "--m 2 --prior 1 4",
    ],
)
def test_written_models_solve_elsewhere(cli, options):
    assert cli(f"solve --n 3 {options} --delta-step 0.05 --write-model m.lp").status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("m.lp")
    highs.run()
    table = cli(f"solve --n 3 {options} --effort quick --json").json
    unit = QUANTITIES[table["measure"]].scale.length_unit
    length = (
        highs.getInfo().objective_function_value / 20 / (10 if table["m"] is None else 12) * unit
    )
    # Each of the two limits loses less than one cell.
    assert 0 < length - (table["expected_length"] or table["average_length"]) < 0.1 * unit


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["steps", "paper"])
def test_written_paper_models_solve_elsewhere(cli, formulation, suffix):
    done = cli(
        f"solve --n 2 --m 1 --delta-step 0.2 --formulation {formulation} --write-model m.{suffix}"
    )
    assert done.status == 0
    highs = highspy.Highs()
    highs.readModel(f"m.{suffix}")
    highs.run()
    value = highs.getInfo().objective_function_value / (5 if formulation == "steps" else 1)
    assert value == pytest.approx(
        optimum(GridProblem(measure_for("difference", 2, 1), 0.05, Grid(5, 5)), "steps")
    )


def test_example_lp_files_are_current(tmp_path):
    for name, model in example_models().items():
        write_model(model, tmp_path / name)
        assert rounded_words(tmp_path / name) == rounded_words(ROOT / "models" / name), (
            f"copy {tmp_path / name}"
        )
