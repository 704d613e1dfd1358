"""A meta-analysis in words. It describes the effect, and is never said to meet a standard."""

from __future__ import annotations

from ...core.analysis import Analysis, workings
from ...core.meta import MetaAnalysis
from ...core.overall import pooling, usual_pooling, wider_prediction
from ...core.trials import benefit_sign, shown
from . import names, numbers, sentences

DESCRIBES = "This describes the effect; it does not test the standard."


def model(analysis: Analysis) -> str:
    return "fixed-effect" if usual_pooling(analysis) == "fixed" else "random-effects"


def _with_limits(found: MetaAnalysis, is_ratio: bool) -> str:
    estimate, low, high = numbers.effects([found.estimate, found.low, found.high], is_ratio)
    return f"{estimate} ({numbers.level(found.level)} CI {low} to {high})"


def _side(analysis: Analysis, low: float, high: float) -> int:
    """1 if both limits lie on the good side of what is tested against, −1 if on the other, else 0."""
    null = float(shown(analysis.trials, workings(analysis).null))
    return benefit_sign(analysis.trials.benefit) * (int(low > null) - int(high < null))


def _where(analysis: Analysis, side: int) -> str:
    if sentences.claim(analysis):
        return (
            "reaches both sides of the margin",
            "lies on the good side of the margin",
            "lies beyond the margin",
        )[side]
    favoured = (f"favours {arm}" for arm in names.arms(analysis.trials.topic))
    return ("leaves open whether there is an effect", *favoured)[side]


def fixed_effect_differs(analysis: Analysis) -> bool:
    """Whether random effects show something that the large trials do not bear out."""
    random, fixed = pooling(analysis, usual_pooling(analysis)), pooling(analysis, "fixed")
    return _side(analysis, random.low, random.high) not in (0, _side(analysis, fixed.low, fixed.high))


def small_trials(analysis: Analysis) -> str:
    if not fixed_effect_differs(analysis):
        return ""
    fixed = _with_limits(pooling(analysis, "fixed"), analysis.trials.is_ratio)
    return (
        f"But that leans on the small trials: the fixed-effect estimate, led by the large ones, is {fixed}."
    )


def estimate(analysis: Analysis) -> str:
    found, trials = pooling(analysis, usual_pooling(analysis)), analysis.trials
    where = _where(analysis, _side(analysis, found.low, found.high))
    return (
        f"A {model(analysis)} meta-analysis puts the {sentences.measure_name(trials)} at "
        f"{_with_limits(found, trials.is_ratio)}, which {where}. {small_trials(analysis)}"
    ).strip()


def prediction(analysis: Analysis) -> str:
    """Empty for too few trials."""
    found, is_ratio = pooling(analysis, usual_pooling(analysis)), analysis.trials.is_ratio
    if found.prediction is None:
        return ""
    sentence = (
        "In a new trial the true value would likely lie between {} and {} ({} prediction interval).".format(
            *numbers.effects(found.prediction, is_ratio), numbers.level(found.level)
        )
    )
    if (wider := wider_prediction(analysis)) is None:
        return sentence
    low, high = numbers.effects(wider, is_ratio)
    return (
        f"{sentence} That range is rough: if trials differ more than these seem to, it can reach {low} "
        f"to {high}."
    )


def in_words(analysis: Analysis) -> str:
    return " ".join(filter(None, [estimate(analysis), prediction(analysis), DESCRIBES]))


def heterogeneity(analysis: Analysis) -> str:
    """The one place on a page that gives τ² and I²."""
    if len(analysis.trials) == 1:
        return ""
    found = pooling(analysis)
    assert found.tau2_interval is not None
    low, high = (numbers.plain(limit) for limit in found.tau2_interval)
    scale = " on the log scale" * analysis.trials.is_ratio
    return (
        f"Heterogeneity: τ² = {numbers.plain(found.tau2)}{scale} (REML; {numbers.level(found.level)} CI "
        f"{low} to {high}) and I² = {found.i2:.0f}%. Cochran's test gives Q = "
        f"{numbers.plain(round(found.q, 8))} and {sentences.p_is(numbers.probability(found.q_pvalue))}."
    )
