"""The verdict in plain words. It describes evidence and never speaks of approval."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from ...core.analysis import Analysis, Interval, workings
from ...core.budget import has_budget
from ...core.checks import listing
from ...core.conjunction import partial_conjunction
from ...core.levels import ONE_TRIAL, TWO_TRIALS
from ...core.overall import lacks_interval, needs_describing, needs_meta_analysis, own_interval_informs
from ...core.sensitivity import weakest_link
from ...core.trials import shown
from ..markup import Content, Html, tag, unbroken
from . import counts, numbers, pooled
from .margins import margin_in_words
from .names import subject
from .selection import allowance
from .sentences import (
    claim,
    direction,
    good_side,
    in_sentence,
    inexact_level,
    measure_name,
    outcome_texts,
    p_is,
    to_check,
    trial_label,
    weights_phrase,
)

_MARKS = {"open": "?", "met": "✓", "unmet": "✗", "unsuited": "○"}
_STANDARDS = {
    TWO_TRIALS: " that two trials at 0.025 would set",
    ONE_TRIAL: " that one trial alone would have to meet",
}


@dataclass(frozen=True)
class Verdict:
    """With ``checks``, the headline names them, and the result follows them as the first of the ``lines``."""

    look: str  # its class in the stylesheet; "open" while a doubt is
    headline: str
    lines: tuple[str, ...]
    checks: tuple[str, ...] = ()
    spare: tuple[str, ...] = ()  # the lines that a page with its pictures and controls can do without
    subject: str = ""

    @property
    def sentences(self) -> tuple[str, ...]:
        about = [f"{self.subject.rstrip('.')}."] * bool(self.subject)
        first = self.look == "open"
        return self.headline, *self.checks, *self.lines[:first], *about, *self.lines[first:]

    def __str__(self) -> str:
        return " ".join(self.sentences)

    def to_html(self, answers: Sequence[Content] = (), *, brief: bool = False) -> Html:
        """``answers`` holds, for each check, the controls that settle it."""
        checks = [
            tag("li.hm-doubt", tag("p", text), buttons) for text, buttons in zip_longest(self.checks, answers)
        ]
        return tag(
            f"div.hm-verdict.hm-{self.look}",
            tag("p.hm-subject", self.subject),
            tag(
                "p.hm-headline",
                tag("span", f"{_MARKS[self.look]} ", aria_hidden="true"),
                self.headline,
                role="status",
            ),
            tag(
                "ul",
                checks,
                [tag("li", unbroken(line)) for line in self.lines if not (brief and line in self.spare)],
            ),
        )


def _state(analysis: Analysis) -> str:
    return "met" if analysis.success else "unmet" if workings(analysis).outcome().suits else "unsuited"


def _headline(analysis: Analysis) -> str:
    n, aim = len(analysis.trials), claim(analysis) and f" for {claim(analysis)}"
    if _state(analysis) == "unsuited":
        text = f"the harmonic mean test does not suit these {n:,} trials, so it gives no answer{aim}."
    elif n == 1:
        text = (
            f"this single trial {'meets' if analysis.success else 'does not meet'} the standard of "
            f"evidence{aim}."
        )
    else:
        verb = "meet" if analysis.success else "do not meet"
        text = (
            f"{'together, ' * (not analysis.doubts)}these {n:,} trials {verb} the standard of evidence{aim}."
        )
    if analysis.doubts:
        text = f"subject to {'that check' if len(analysis.doubts) == 1 else 'those checks'}, {text}"
    return (
        f"What-if, not real data: {text}" if any(analysis.trials.hypothetical) else text[0].upper() + text[1:]
    )


def _why_unsuited(analysis: Analysis) -> str:
    n, against = len(analysis.trials), int((analysis.z <= 0).sum())
    need = (
        f"every trial to {good_side(analysis)}, and {against:,} {'does' if against == 1 else 'do'} not"
        if against
        else "every trial to be convincing, and some of these are too small for that"
    )
    return (
        f"It needs {need}. With trials of this size that is to be expected: even if the treatment works as "
        f"well as the pooled result says, the chance that all {n:,} {good_side(analysis)} is only "
        f"{numbers.chance(analysis.suitability.log_unanimity)}. So this is no evidence against the treatment."
    )


def _evidence(analysis: Analysis) -> str:
    outcome = workings(analysis).outcome()
    if not outcome.suits:
        return _why_unsuited(analysis)
    p, threshold = outcome_texts(outcome)
    opening = outcome.title + (f", {weights_phrase(analysis)}" if outcome.method.takes_weights else "")
    if outcome.method.needs_agreement and (analysis.z <= 0).any():
        names = listing([in_sentence(analysis.trials.names[i]) for i in np.flatnonzero(analysis.z <= 0)], 4)
        # Unexplained, a bound below the threshold would read as a strong result.
        no_result = f" The test then gives no p-value, only the bound {p_is(p)}."
        bound = no_result if outcome.lower_bound <= analysis.alpha else f" One-sided {p_is(p)}."
        return (
            f"{opening}: every trial must {good_side(analysis)}, and {names} "
            f"{'does' if (analysis.z <= 0).sum() == 1 else 'do'} not. That rules success out, "
            f"whatever the threshold (here {threshold}).{bound}"
        )
    is_alpha = threshold == numbers.probability(analysis.alpha, 3)
    side, standard = "within" if outcome.success else "above", _STANDARDS.get(analysis.alpha, "") * is_alpha
    return f"{opening}: one-sided {p_is(p)}, {side} the threshold of {threshold}{standard}."


def _interval(analysis: Analysis) -> str:
    trials = analysis.trials
    if trials.se is None:
        return "There is no confidence interval, because the trials come without standard errors or limits."
    if not own_interval_informs(analysis):
        return ""
    found = analysis.confidence_interval()
    limits = numbers.interval(found, trials.is_ratio)
    return f"{numbers.level(found.level)} confidence interval for the {measure_name(trials)}: {limits}."


def _excludes_null(analysis: Analysis, found: Interval) -> bool:
    null = float(shown(analysis.trials, workings(analysis).null))
    return found.high < null if analysis.trials.benefit == "lower" else found.low > null


def _matching_interval(analysis: Analysis) -> str:
    """Only where the usual interval seems to contradict the verdict: the one that agrees with it."""
    steps, trials = workings(analysis), analysis.trials
    level = 1 - 2 * math.exp(steps.outcome().log_threshold)
    if trials.se is None or not 0 < level < 1 - 1e-12 or not own_interval_informs(analysis):
        return ""
    usual = analysis.confidence_interval()
    if _excludes_null(analysis, usual) == analysis.success:
        return ""
    found = analysis.confidence_interval(level)
    if _excludes_null(analysis, found) != analysis.success:
        return ""  # reported p-values were tested, and a note gives the estimates' verdict
    null = "the margin" if claim(analysis) else str(int(trials.is_ratio))
    other = f"the {numbers.level(found.level)} interval ({numbers.interval(found, trials.is_ratio)})"
    if analysis.success:
        return (
            f"The {numbers.level(usual.level)} interval includes {null}, but this standard asks for less: "
            f"only {other} must exclude it."
        )
    return (
        f"The {numbers.level(usual.level)} interval excludes {null}, but this standard asks for more: "
        f"{other} must exclude it too."
    )


def _weakest(analysis: Analysis) -> str:
    if len(analysis.trials) == 1 or not own_interval_informs(analysis):
        return ""
    index, own = weakest_link(analysis), workings(analysis).unwidened.z
    by_weight = ", given its weight" if own[index] > own.min() else ""
    p = p_is(numbers.trial_pvalue(own[index]))
    return f"Weakest link{by_weight}: {in_sentence(trial_label(analysis.trials, index))}, with one-sided {p}."


def count_stands_in(analysis: Analysis) -> bool:
    """Whether the count of trials takes the place of a budget that the method lacks, or that says nothing."""
    steps = workings(analysis)
    is_endless = steps.method.needs_agreement and bool((analysis.z <= 0).any())
    if not has_budget(analysis) or not steps.outcome().suits:
        return True
    return is_endless and (needs_describing(analysis) or steps.harm_count > 0)


def verdict(analysis: Analysis) -> Verdict:
    interval, has_meta = _interval(analysis), needs_meta_analysis(analysis)
    count = counts.in_words(partial_conjunction(analysis)) if needs_describing(analysis) else ""
    spare: tuple[str, ...] = count, _weakest(analysis), direction(analysis.trials)
    lines = [
        margin_in_words(analysis),
        allowance(analysis),
        _evidence(analysis),
        interval,
        _matching_interval(analysis),
        inexact_level(analysis),
        pooled.in_words(analysis) if has_meta else "",
        *spare,
    ]
    said, about = tuple(filter(None, lines)), subject(analysis.trials.topic)
    if has_meta and lacks_interval(analysis):
        spare += (interval,)
    if not analysis.doubts:
        return Verdict(_state(analysis), _headline(analysis), said, spare=spare, subject=about)
    checks = tuple(doubt.message for doubt in analysis.doubts)
    return Verdict("open", to_check(analysis.doubts), (_headline(analysis), *said), checks, spare, about)


def in_short(analysis: Analysis) -> tuple[str, str]:
    """The verdict's look, as in ``Verdict``, and a single line."""
    look, outcome = _state(analysis), workings(analysis).outcome()
    p, threshold = outcome_texts(outcome)
    word = {"met": "Met", "unmet": "Not met", "unsuited": "The test does not suit"}[look]
    reason = f"{p_is(p)}, {'approximate ' * bool(inexact_level(analysis))}threshold {threshold}"
    if not outcome.suits:
        reason = "no evidence against the treatment"
    elif outcome.lower_bound <= analysis.alpha:
        reason = f"not all trials {good_side(analysis)}"
    if analysis.doubts:
        look, word = "open", f"Unconfirmed, {word.lower()}"
    prefix = "What-if: " * any(analysis.trials.hypothetical)
    return look, f"{prefix}{_MARKS[look]} {word}{' (margin)' * bool(claim(analysis))}: {reason}"
