"""One set of trials under one choice of method, weights and level."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .background import NO_BACKGROUND, Background
from .checks import Array, InputError
from .display import Displayed, Numbers, exports, outputs
from .doubts import Doubt, key_of
from .levels import SIGNIFICANT_Z, TWO_TRIALS
from .methods import METHODS, SIDES, Method, method_named, paper_methods, refuse_weights
from .pooled import PooledEffect, pooled_effect
from .scope import LeftOut
from .settings import DECIDING, DESCRIBING, SETTINGS, check_level
from .side_effects import concerns_a_side_effect, good_direction
from .suitability import Suitability
from .tails import from_log
from .trials import Trials, details_of, effects_of, shown
from .workings import Outcome, Weights, Workings


@dataclass(frozen=True)
class Interval(Numbers):
    """A confidence interval from ``low`` to ``high``, as ratios for ratio data.

    ``level`` is the level really held, which many trials push above the one asked for. ``estimate``
    is the median estimate; the harmonic mean test has none.
    """

    low: float
    high: float
    level: float
    estimate: float | None = None

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array([self.low, self.high], dtype=dtype)


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """Several methods' p-values and verdicts, side by side. ``comparison["fisher"]`` picks one.

    ``outcomes`` holds them all, and ``doubts`` those of the analysis. ``hypothetical`` marks a what-if.
    ``widened`` says that heterogeneity was allowed for, which makes every threshold approximate.
    """

    outcomes: tuple[Outcome, ...]
    hypothetical: bool
    doubts: tuple[Doubt, ...] = ()
    widened: bool = False

    def __iter__(self) -> Iterator[str]:
        return (outcome.method.name for outcome in self.outcomes)

    def __getitem__(self, method: str) -> Outcome:
        """One method's ``pvalue``, ``success`` and so on, by its name."""
        by_name = dict(zip(self, self.outcomes, strict=True))
        if method not in by_name:
            raise KeyError(f"{method!r} is not among the methods compared: {', '.join(by_name)}.")
        return by_name[method]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Displayed):
    """The result of ``analyze``, which prints as a verdict in words.

    It keeps the ``trials``, and the settings that ``analyze`` describes: ``method``, ``weights``, ``alpha``,
    ``level``, ``use``, ``heterogeneity``, ``margin``, ``accept``, ``best_of``, ``planned``,
    ``baseline``, ``pooling``, ``follow_up`` and ``side_effect``.
    """

    trials: Trials
    method: str
    weights: Weights
    alpha: float
    level: float
    use: str
    heterogeneity: str
    margin: float | None = None
    accept: tuple[str, ...] = ()
    best_of: tuple[int, ...] | None = None
    planned: bool = False
    baseline: float | None = None
    pooling: str = "auto"
    follow_up: str | None = None
    side_effect: bool = False
    _background: Background = NO_BACKGROUND

    @cached_property
    def _workings(self) -> Workings:
        return Workings(
            self.trials,
            METHODS[self.method],
            self.weights,
            self.alpha,
            self.use,
            self.heterogeneity,
            self.margin,
            self.best_of,
        )

    @property
    def z(self) -> Array:
        """The z-scores that were tested; positive means benefit."""
        return self._workings.tested.z

    @property
    def pvalue(self) -> float:
        """The one-sided combined p-value, or NaN where only ``p > lower_bound`` is known."""
        return float(from_log(self.log_pvalue))

    @property
    def statistic(self) -> float:
        """X² for the harmonic mean test; docs/methods.md gives the others."""
        return float(self._workings.method.statistic(self.z, self._workings.weights))

    @property
    def log_pvalue(self) -> float:
        return self._workings.outcome().log_pvalue

    @property
    def lower_bound(self) -> float:
        """1/2ⁿ where a trial points against benefit and the p-value is NaN; otherwise NaN."""
        return self._workings.outcome().lower_bound

    @property
    def success(self) -> bool:
        return self._workings.outcome().success

    @cached_property
    def pooled(self) -> PooledEffect | None:
        """How large the effect is: the ``estimate``, ``low``, ``high`` and ``model`` of a meta-analysis.

        Every page and report takes the size of the effect from here. None if the trials have no estimates.
        """
        if self.trials.se is None:
            return None
        effect = pooled_effect(self.trials, self.pooling, self.level)
        if len(self.trials) > 1 or self.level != 0.95:
            return effect
        _, low, high = self._workings.own_intervals[0].tolist()  # a single trial keeps its printed limits
        return replace(effect, low=low, high=high)

    @property
    def significant_alone(self) -> int:
        """How many trials have a one-sided p of at most 0.025 by themselves, after any ``best_of``."""
        return int((self._workings.own_z >= SIGNIFICANT_Z).sum())

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        """The table's trials that are not in the analysis, each with its ``name`` and the ``reason``."""
        return details_of(self.trials).scope.left_out

    @property
    def suitability(self) -> Suitability:
        """``suitability.suits`` is False where many small trials fail the test and, pooled, show benefit."""
        return self._workings.suitability

    @property
    def type_one_error(self) -> float:
        """The level really held. It differs from ``alpha`` for the liberal version and for many trials.

        With ``heterogeneity`` it is only nominal: it takes the estimated heterogeneity as known.
        """
        return self._workings.method.type_one_error(self._workings.weights, self.alpha)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Everything that a reader of the verdict should know, as sentences."""
        return outputs().notes(self)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        """What must be checked before the verdict can be relied on; ``success`` assumes that all is well."""
        doubts = self._workings.doubts(self.accept)[0]
        if not self.side_effect:
            return doubts
        return tuple(doubt for doubt in doubts if concerns_a_side_effect(doubt, self.trials))

    @property
    def confirmed(self) -> tuple[Doubt, ...]:
        """The doubts that the user has checked and accepted."""
        return self.trials.confirmed + self._workings.doubts(self.accept)[1]

    def compare(self, methods: Iterable[str] | None = None) -> Comparison:
        """The same trials and settings under several ``methods``; by default the paper's."""
        names = paper_methods(len(self.trials), self.method) if methods is None else methods
        outcomes = tuple(self._workings.outcome(method_named(name)) for name in names)
        return Comparison(outcomes, is_what_if(self), self.doubts, bool(self._workings.widening))

    def confidence_interval(self, level: float | None = None, *, alternative: str = "two-sided") -> Interval:
        """The test's own interval: the effects that it does not reject. For the size of the effect, see
        ``pooled``.

        It comes from the estimates, never from reported p-values. ``level`` defaults to that of the analysis.
        ``alternative="greater"`` gives a lower limit alone, ``"less"`` an upper limit alone.
        """
        level = self.level if level is None else checks.number("level", level, 0, 1)
        sides = 2 if checks.choice("alternative", alternative, SIDES) == "two-sided" else 1
        tail = (1 - level) / sides
        found = self._workings.limits(tail)
        limits = [
            -math.inf if alternative == "less" else found.low,
            math.inf if alternative == "greater" else found.high,
        ]
        low, high = shown(self.trials, np.array(limits)).tolist()
        held = level if found.tail == tail else 1 - sides * found.tail
        median = None if found.median is None else float(shown(self.trials, found.median))
        return Interval(low, high, held, median)

    def confidence_set(self, level: float | None = None) -> tuple[Interval, ...]:
        """The direction-free harmonic mean test's confidence set at ``level``: one interval or several."""
        if not self._workings.method.has_direction_free_test:
            raise InputError(
                f"method is {self.method!r}; only 'harmonic' has a direction-free set.", "method"
            )
        level = self.level if level is None else checks.number("level", level, 0, 1)
        limits = np.array(self._workings.direction_free_limits(level))
        return tuple(Interval(low, high, level) for low, high in shown(self.trials, limits).tolist())

    def pvalue_function(self, null: ArrayLike, *, alternative: str = "two-sided", log: bool = False) -> Any:
        """The two-sided p-value for each ``null`` value (a ratio for ratio data), from the estimates.

        ``Analysis.pvalue`` is one-sided; for that kind, pass ``alternative="greater"`` or ``"less"``.
        Only the harmonic mean test has ``"none"``. The result is NaN where it gives only an inequality.
        ``log=True`` gives natural logarithms.
        """
        values = checks.floats("null", null)
        floor = 0 if self.trials.is_ratio else -math.inf
        for outside in values[~((values > floor) & (values < math.inf))][:1]:
            checks.number("null", outside, floor)
        log_p = self._workings.log_pvalue_at(np.log(values) if self.trials.is_ratio else values, alternative)
        result = log_p if log else from_log(log_p)
        return result if values.ndim else float(result)

    def __str__(self) -> str:
        return outputs().in_words(self)

    def report(self, path: str | os.PathLike[str] | None = None, *, appendix: bool = True) -> str:
        """The self-contained HTML report, also written to ``path`` if one is given.

        A ``path`` that ends in .docx gets a Word document instead, and the text returned is empty.
        ``appendix=False`` gives only the brief, of about two pages.
        """
        return exports().write_report(self, path, checks.flag("appendix", appendix))

    def save_figure(self, path: str | os.PathLike[str], *, figure: str | None = None) -> None:
        """Write a ``figure`` to a ``path`` that ends in .svg, .png or .pdf.

        The figures are forest, absolute, budget, count, effect, region and sensitivity.
        """
        exports().write_figure(self, path, figure)

    def save_tables(self, path: str | os.PathLike[str]) -> None:
        """Write the trials, the methods compared and the notes to a ``path`` that ends in .xlsx or .csv."""
        exports().write_tables(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the trials and settings to ``path`` as JSON, for ``load``, the dashboard and the command."""
        outputs().save(self, path)


def as_trials(given: Any) -> Trials:
    """Trials as they are; a path or a DataFrame as ``read_trials`` reads it."""
    if isinstance(given, Trials):
        return given
    if isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        return outputs().read_trials(given)
    raise InputError(
        f"trials is {checks.brief(given)}; give a path, a DataFrame, or trials from read_trials or a "
        "Trials.from_* method. For a list of one-sided p-values, use combine_pvalues or Trials.from_pvalues.",
        "trials",
    )


def analyze(
    trials: Trials | Any,
    method: str = "harmonic",
    weights: str | ArrayLike = "equal",
    alpha: float | str = TWO_TRIALS,
    *,
    level: float = 0.95,
    use: str = "reported",
    heterogeneity: str = "none",
    margin: float | None = None,
    accept: Iterable[str] = (),
    best_of: ArrayLike | None = None,
    planned: bool = False,
    baseline: float | None = None,
    pooling: str = "auto",
    follow_up: str | None = None,
    side_effect: bool = False,
) -> Analysis:
    """Test whether the trials together show benefit.

    Parameters
    ----------
    trials
        ``Trials``, or a path or DataFrame for ``read_trials``.
    method
        ``"harmonic"``, ``"liberal"``, ``"two-trials"``, ``"fisher"``, ``"stouffer"``, ``"pearson"``,
        ``"edgington"``, ``"weighted-edgington"``, ``"tippett"`` or ``"2-of-n"``.
    weights
        ``"equal"``, ``"precision"`` or one number a trial. A method that takes none refuses them.
        A Series goes by its labels.
    alpha
        The overall one-sided level; see ``significance_level``.
    level
        The confidence level of the pooled effect's interval, and of the test's own.
    use
        ``"reported"`` tests reported p-values where the trials carry them; ``"estimates"`` never does.
        ``"small-sample"`` tests the arms' own data, by score tests for events and Welch's t for means.
    heterogeneity
        ``"additive"`` adds the REML τ² to each variance; ``"multiplicative"`` scales it by Q/(n − 1).
        Either makes the level approximate: with few trials the real one can be many times ``alpha``.
    margin
        The effect to test against in place of none; a ratio for ratio data. On the side of harm it tests
        non-inferiority, on the side of benefit superiority by that much. It needs estimates, and is in
        their unit; one that looks like another unit raises a doubt.
    accept
        The kinds of doubt that you have checked, such as ``["independence"]``.
    best_of
        For each trial, the number of equally large attempts of which it was the best and the only one
        reported. Its p becomes 1 − (1 − p)^k. If you know the other attempts' results, enter them instead.
    planned
        Whether this analysis was planned before the trials' results were known. Reports say which.
    baseline
        The share of patients with the outcome without treatment, for ``absolute_effect``, pages and reports.
        It never changes the verdict. By default it is that of the control arms, if the table has counts.
    pooling
        The meta-analysis behind ``Analysis.pooled``: ``"fixed"`` or ``"random"``. ``"auto"`` takes the fixed
        effect for up to five trials, or if the risk on control is below 1%. It never changes the verdict.
    follow_up
        The time within which the outcome was counted, such as ``"2 years"``. It stands beside every absolute
        effect.
    side_effect
        Whether the outcome is a side effect. It is then described, and no page or report gives it a verdict.

    Returns
    -------
    Analysis
        It prints as a verdict. ``success`` and the one-sided ``pvalue`` hold only if its ``doubts`` are
        unfounded, and ``pooled`` gives the size of the effect.

    References
    ----------
    Held, L. (2020). The harmonic mean χ² test to substantiate scientific findings. Journal of the Royal
    Statistical Society C 69, 697–708. doi:10.1111/rssc.12410

    Held, L. (2024). Beyond the two-trials rule. Statistics in Medicine. doi:10.1002/sim.10055

    Examples
    --------
    One trial just misses 0.025 and the other is strong. Together they meet the standard:

    >>> result = analyze(Trials.from_pvalues([0.026, 0.001]))
    >>> result.success, round(result.pvalue, 5)
    (True, 0.00025)
    """
    trials = as_trials(trials)
    method_named(method).check_count(len(trials))
    given = {
        "method": method,
        "weights": weights,
        "alpha": alpha,
        "level": level,
        "use": use,
        "heterogeneity": heterogeneity,
        "margin": margin,
        "accept": accept,
        "best_of": best_of,
        "planned": planned,
        "baseline": baseline,
        "pooling": pooling,
        "follow_up": follow_up,
        "side_effect": side_effect,
    }
    analysis = Analysis(
        trials, **{name: SETTINGS[name].check(value, trials) for name, value in given.items()}
    )
    refuse_weights(method_named(method), analysis.weights != "equal")
    workings(analysis).outcome()  # settings that do not suit these trials fail here, not at first use
    return analysis


def check_settings(settings: Mapping[str, Any]) -> None:
    """Refuse settings that would be wrong whatever the trials are."""
    for name in ("method", "use", "heterogeneity", "pooling"):
        if name in settings:
            checks.choice(name, settings[name], SETTINGS[name].choices or ())
    check_level(settings.get("level", 0.95))


def workings(analysis: Analysis) -> Workings:
    """The steps behind an analysis, for the rest of the package. They are no public interface."""
    return analysis._workings  # noqa: SLF001


def pooled_of(analysis: Analysis) -> PooledEffect:
    """``analysis.pooled``, or an error that says what the trials lack."""
    effects_of(analysis.trials, "The size of the effect")
    assert analysis.pooled is not None
    return analysis.pooled


def benefit_of(analysis: Analysis) -> str | None:
    """Whether ``"lower"`` or ``"higher"`` values are good for the patient."""
    return good_direction(analysis.trials) if analysis.side_effect else analysis.trials.benefit


def settings_of(analysis: Analysis) -> dict[str, Any]:
    """The arguments of ``analyze``, apart from the trials."""
    return {name: getattr(analysis, name) for name in SETTINGS}


def stated_settings(analysis: Analysis) -> dict[str, Any]:
    """The settings that have a value, which a link or a script must spell out."""
    given = settings_of(analysis).items()
    return {name: value for name, value in given if value not in (None, ()) and value is not False}


def confirmations_of(analysis: Analysis) -> tuple[str, ...]:
    """The analysis's ``accept`` with today's key for each confirmed doubt, to read its table again."""
    by_key = (doubt for doubt in analysis.confirmed if doubt not in analysis.trials.confirmed)
    renewed = (key_of(doubt) for doubt in by_key if doubt.kind not in analysis.accept)
    return tuple(dict.fromkeys([*analysis.accept, *renewed]))


def changed(analysis: Analysis, **changes: Any) -> Analysis:
    """The same analysis with other trials or settings."""
    if changes and changes.keys() <= DESCRIBING:  # the workings need not be done again
        other = replace(
            analysis, **{name: SETTINGS[name].check(changes[name], analysis.trials) for name in changes}
        )
        vars(other)["_workings"] = workings(analysis)
        return other
    other = analyze(**{"trials": analysis.trials, **settings_of(analysis), **changes})
    return with_background(other, **vars(background_of(analysis)))


def background_of(analysis: Analysis) -> Background:
    """Where its settings came from, for the rest of the package."""
    return analysis._background  # noqa: SLF001


def with_background(analysis: Analysis, **changes: Any) -> Analysis:
    """The same analysis with these fields of its ``Background`` changed."""
    background = replace(background_of(analysis), **changes)
    if background == background_of(analysis):
        return analysis
    other = replace(analysis, _background=background)
    vars(other)["_workings"] = workings(analysis)
    return other


def supposed_settings(analysis: Analysis) -> list[str]:
    """The names of the settings to which a what-if has given another value."""
    real_settings = background_of(analysis).real_settings
    replaced = [name for name in DECIDING if name in real_settings]
    return [name for name in replaced if real_settings[name] != getattr(analysis, name)]


def is_what_if(analysis: Analysis) -> bool:
    """Whether a result or a setting is not the real one. Every output must then say so."""
    return any(analysis.trials.hypothetical) or bool(supposed_settings(analysis))


def under_method(analysis: Analysis, method: Method) -> Analysis:
    """The same under another method, unweighted if that one takes no weights."""
    if method.name == analysis.method:
        return analysis
    return replace(
        analysis, method=method.name, weights=analysis.weights if method.takes_weights else "equal"
    )
