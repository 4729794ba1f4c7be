import optci
from optci.api.power import power_curve
from optci.plots.power import power_figure


def test_both_sizes_are_marked_on_the_curve():
    plan = optci.sample_size(p1=0.4, null=0.2, alternative="greater", power=0.8)
    curve = power_curve(plan)
    (axes,) = power_figure(plan, curve).axes
    drawn = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert drawn["first n = 35"] == [[35, curve[35]]]
    assert drawn["stable from n = 38"] == [[38, curve[38]]]
    assert curve[37] < 0.8 <= curve[38]


def test_a_power_near_1_is_labelled_with_its_own_digits():
    plan = optci.sample_size(p1=0.9, null=0.3, alternative="greater", power=0.999999)
    figure = power_figure(plan, {size: 0.99999 + size * 1e-7 for size in range(1, 99)})
    figure.draw_without_rendering()
    assert figure.axes[0].yaxis.get_offset_text().get_text() == ""
    assert "power at least 0.999999" in plan.sentence


def test_a_curve_from_the_normal_formula_is_not_called_exact():
    plan = optci.sample_size(p1=0.5001, p2=0.5, power=0.8)
    (axes,) = power_figure(plan, power_curve(plan)).axes
    assert axes.get_ylabel() == "approximate power"
    assert any(line.get_label().startswith("by normal formula") for line in axes.lines)
