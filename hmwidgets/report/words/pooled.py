"""A meta-analysis in words. It describes the effect, and is never said to meet a standard."""

from __future__ import annotations

from ...core.analysis import Analysis, workings
from ...core.meta import MetaAnalysis
from ...core.overall import is_prediction_rough, pooling, usual_pooling
from ...core.sensitivity import weakest_link
from ...core.trials import benefit_sign, shown
from . import names, numbers, sentences

_MUCH_HETEROGENEITY = 50  # I², in per cent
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


def _worse_than_control(analysis: Analysis) -> str:
    """Within a margin, a treatment can still be clearly worse."""
    found, trials = pooling(analysis, usual_pooling(analysis)), analysis.trials
    none = float(shown(trials, 0.0))
    is_worse = found.low > none if trials.benefit == "lower" else found.high < none
    return f", but favours {names.arms(trials.topic)[1]}" if is_worse else ""


def _where(analysis: Analysis, side: int) -> str:
    if sentences.claim(analysis):
        return (
            "reaches both sides of the margin",
            f"lies on the good side of the margin{_worse_than_control(analysis)}",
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


def _veto(analysis: Analysis) -> str:
    trials, against = analysis.trials, int((analysis.z <= 0).sum())
    start = f"With {len(trials):,} trials, any one can veto the rest"
    if against:
        return (
            f"{start}, and {against:,} {'does' if against == 1 else 'do'} not "
            f"{sentences.good_side(analysis)}."
        )
    weakest = weakest_link(analysis)
    p = sentences.p_is(numbers.trial_pvalue(workings(analysis).own_z[weakest]))
    return f"{start}. The weakest is {names.in_sentence(sentences.trial_label(trials, weakest))}, with {p}."


def in_short(analysis: Analysis) -> str:
    """What the trials show when pooled, to follow "pooled,"."""
    trials = analysis.trials
    if trials.se is None:
        p = sentences.p_is(numbers.probability(analysis.suitability.pooled_pvalue))
        return f"they show benefit: one-sided {p} by Stouffer's method"
    found = pooling(analysis, usual_pooling(analysis))
    side = _side(analysis, found.low, found.high)
    shows = ("leave open whether there is an effect", "show benefit", "show harm")[side]
    if sentences.claim(analysis):
        shows = (
            "reach both sides of the margin",
            f"clear the margin{_worse_than_control(analysis).replace('favours', 'favour')}",
            "lie beyond the margin",
        )[side]
    return f"they {shows}: {sentences.measure_name(trials)} {_with_limits(found, trials.is_ratio)}"


def despite_a_veto(analysis: Analysis) -> str:
    """Where the test does not suit: why it fails, and what pooling finds. It is no excuse."""
    if analysis.suitability.suits:
        return ""
    lead = "Pooled,"
    if analysis.trials.se is not None:
        found = pooling(analysis, usual_pooling(analysis))
        lead = f"In a {model(analysis)} meta-analysis"
        if found.i2 >= _MUCH_HETEROGENEITY:
            lead = f"The trials differ much (I² = {found.i2:.0f}%). {lead}"
    return f"{_veto(analysis)} {lead} {in_short(analysis)}."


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
    if not is_prediction_rough(analysis):
        return sentence
    return (
        f"{sentence} That range is rough and can be wider, as it is uncertain how much trials really differ."
    )


def in_words(analysis: Analysis) -> str:
    """Where the test does not suit, ``despite_a_veto`` has given the estimate already."""
    first = estimate(analysis) if analysis.suitability.suits else ""
    return " ".join(filter(None, [first, prediction(analysis), DESCRIBES if first else ""]))


def agrees_with(analysis: Analysis, excludes_null: bool) -> bool:
    found = pooling(analysis, usual_pooling(analysis))
    return (_side(analysis, found.low, found.high) == 1) == excludes_null


def heterogeneity(analysis: Analysis) -> str:
    """The one place on a page that gives τ² and I²."""
    if len(analysis.trials) == 1:
        return ""
    found = pooling(analysis)
    assert found.tau2_interval is not None
    low, high = (numbers.plain(limit) for limit in found.tau2_interval)
    scale = " on the log scale" if analysis.trials.is_ratio else ""
    return (
        f"Heterogeneity: τ² = {numbers.plain(found.tau2)}{scale} (REML; {numbers.level(found.level)} CI "
        f"{low} to {high}) and I² = {found.i2:.0f}%. Cochran's test gives Q = "
        f"{numbers.plain(round(found.q, 8))} and {sentences.p_is(numbers.probability(found.q_pvalue))}."
    )
