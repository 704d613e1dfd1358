"""Sequential designs against independent calculations, and their level by simulation."""

import numpy as np
import pytest
from scipy.stats import norm

import hmwidgets as hm
from hmwidgets.core.methods import METHODS
from hmwidgets.core.sequential.design import SequentialDesign, schedule_of
from hmwidgets.core.sequential.performance import performance
from hmwidgets.core.sequential.spending import Schedule

from ..common import from_z, reference_cases, visible_text


def with_budgets(inputs):
    """A design with the reference's own budgets."""
    method, looks, budgets = inputs["method"], tuple(inputs["looks"]), tuple(inputs["budgets"])
    weights = tuple(inputs.get("weights", [1.0] * looks[-1]))
    return SequentialDesign(method, looks, (0.72, 1), 1 / 1600, weights, budgets)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("sequential_design"))
def test_budgets_levels_and_partial_error(inputs, value, rtol):
    design = hm.sequential_design(**inputs)
    # The reference leaves out that a second trial without effect is never run if the first succeeds.
    for name, expected in (value | ({"partial_error": 1} if inputs["looks"][0] == 1 else {})).items():
        assert getattr(design, name) == pytest.approx(expected, rel=rtol, abs=0)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("sequential_performance"))
def test_power_and_expected_trials(inputs, value, rtol):
    design = with_budgets(inputs)
    found = performance(schedule_of(design), design.budgets, np.array(inputs["means"]))
    assert found == pytest.approx((value["power"], value["expected_trials"]), rel=rtol, abs=0)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("sequential_decision"))
def test_decisions(inputs, value, rtol):
    stage = hm.sequential_design(inputs["method"]).assess(from_z(inputs["z"]))
    assert (stage.status, stage.trials) == (value["status"], value["trials"])
    for found, expected in [
        (stage.pvalue, value["pvalue"]),
        (stage.required_pvalue, value.get("next_needs")),
    ]:
        assert found == (None if expected is None else pytest.approx(expected, rel=rtol))


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("unadjusted_level"))
def test_the_level_without_a_design(inputs, value, rtol):
    schedule = Schedule(METHODS[inputs["method"]], tuple(inputs["looks"]), np.ones(inputs["looks"][-1]))
    assert schedule.unadjusted_level(1 / 1600) == pytest.approx(value, rel=rtol)


@pytest.mark.parametrize(
    ("method", "looks", "spent", "weights"),
    [
        ("harmonic", (2, 3), (0.72, 1), [1, 2, 4]),
        ("harmonic", (1, 2, 4), (0.1, 0.6, 1), None),
        ("pearson", (2, 4, 6), (0.4, 0.7, 1), None),
        ("edgington", (1, 3), (0.3, 1), None),
    ],
)
@pytest.mark.parametrize("trial_power", [0.025, 0.6])
@pytest.mark.slow
def test_level_and_power_by_simulation(method, looks, spent, weights, trial_power):
    """With costs written out here, and a level large enough for a quick run."""
    design, draws = hm.sequential_design(method, looks, spent, alpha=0.004, weights=weights), 1_000_000
    z = np.random.default_rng(7).normal(norm.ppf(0.975) + norm.ppf(trial_power), 1, (draws, looks[-1]))
    costs = {
        "harmonic": lambda: np.where(z > 0, np.array(design.weights) / z**2, np.inf),
        "pearson": lambda: -norm.logcdf(z),
        "edgington": lambda: norm.sf(z),
    }[method]()
    success = (costs.cumsum(axis=1)[:, np.array(looks) - 1] <= design.budgets).any(axis=1).mean()
    expected = 0.004 if trial_power == 0.025 else design.power(trial_power)
    assert success == pytest.approx(expected, abs=4 * (expected * (1 - expected) / draws) ** 0.5)
    assert design.power(0.025) == pytest.approx(0.004, rel=1e-6)


def test_trials_after_the_stop_do_not_count():
    stage = hm.sequential_design().assess(from_z([3, 3, -1]))
    assert (stage.status, stage.trials) == ("success", 2)
    assert "1 later trial cannot count" in repr(stage)


def test_a_margin_comes_with_the_analysis():
    design = hm.sequential_design()
    assert design.assess(hm.analyze(hm.datasets.einstein(), margin=2)).status == "success"
    assert repr(design.assess(hm.datasets.einstein())).startswith("Check first: the margin.")


def test_the_report_has_a_paragraph_for_the_protocol():
    report = visible_text(hm.sequential_design().report(trials=from_z([2, 2])))
    assert "after 2 trials if the combined one-sided p-value is at most 0.00045, or after 3" in report
    assert "at most 0.000216; these looks spend 72% and 100% of the level" in report
    assert "run trial 3" in report


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fisher"}, "no sequential design.*certain futility"),
        ({"looks": (3, 2)}, "looks is .*each above the last"),
        ({"looks": (2, 7)}, "looks is 7.0.*1 to 6"),
        ({"looks": (1, 2, 3, 4), "spent": (0.1, 0.2, 0.3, 1)}, "one to 3 numbers"),
        ({"spent": (0.5, 0.9)}, "1 for the last"),
        ({"spent": (1, 1)}, "spent is"),
        ({"looks": (2, 6), "alpha": 0.1}, "cannot spend 0.028 at the look after 6 trials.*1/64"),
        ({"alpha": 0.4}, "cannot spend 0.288 at the look after 2 trials"),
        ({"method": "edgington", "looks": (2, 6), "alpha": 0.025}, "budget would exceed 1"),
        ({"method": "pearson", "weights": [1, 2, 3]}, "takes no weights"),
        ({"weights": [1, 2]}, "2 values for 3 trials"),
    ],
)
def test_impossible_designs(options, message):
    with pytest.raises(ValueError, match=message):
        hm.sequential_design(**options)


def test_more_trials_than_the_design_has():
    with pytest.raises(ValueError, match="5 trials, but the design ends after 3"):
        hm.sequential_design().assess(hm.datasets.carvedilol())


def test_a_look_after_one_trial_has_partial_error_1():
    design = hm.sequential_design(looks=(1, 2), spent=(0.5, 1))
    assert design.assess(hm.Trials.from_pvalues([1e-5, 0.5])).status == "success"
    assert design.partial_error == 1
    assert "One trial alone can bring success" in design.protocol


@pytest.mark.parametrize("method", ["harmonic", "pearson", "edgington"])
@pytest.mark.parametrize("z", [[3, 3.2, -4], [2, 2.1, 2.6]])
def test_the_interval_after_a_stop_ends_where_that_look_would_fail(method, z):
    design, trials = hm.sequential_design(method), hm.Trials.from_estimates(z, [1, 1, 1])
    stage = design.assess(trials)
    look = design.looks.index(stage.trials)
    at_limit = hm.combine_pvalues(norm.cdf(stage.interval.low - np.array(z[: stage.trials])), method).pvalue
    assert at_limit == pytest.approx(design.nominal_levels[look], rel=1e-7)
    assert stage.interval.low > 0
    assert f"interval for the difference is {stage.interval.low:.2f} to" in str(stage)


def test_the_explorer_gives_real_trials_no_result_until_the_order_is_confirmed():
    explorer = hm.SequentialDesignExplorer(hm.datasets.carvedilol())
    for text in (explorer.sentence, repr(explorer.stage)):
        assert explorer.stage.doubts[0].message in text
        assert "stop with success" not in text
    assert [doubt.kind for doubt in explorer.stage.doubts] == ["method"]
    explorer.prespecified = True
    assert "stop with success" in explorer.sentence
    explorer.state.trials = hm.datasets.inpulsis()
    assert not explorer.prespecified
