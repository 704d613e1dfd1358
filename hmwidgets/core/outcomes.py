"""Several outcomes of one programme, and which of them a plan establishes."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from . import checks
from .analysis import Analysis, changed
from .checks import InputError
from .display import Displayed, exports, outputs
from .topic import NAMES, Topic

if TYPE_CHECKING:
    import pandas as pd

RULES = ("sequence", "all", "holm")
MAX_OUTCOMES = 200
Result = Analysis | InputError


@dataclass(frozen=True)
class Standing:
    """One outcome under a rule."""

    is_established: bool
    alpha: float  # the level that it has to meet
    held_back_by: str | None = None  # another outcome, whose failure settles this one


def _meets(result: Result, alpha: float) -> bool:
    return (
        isinstance(result, Analysis)
        and (result if alpha == result.alpha else replace(result, alpha=alpha)).success
    )


def _log_pvalue(result: Result) -> float:
    """An inequality counts as p = 1, and so does an outcome that cannot be read."""
    return 0.0 if isinstance(result, InputError) or math.isnan(result.log_pvalue) else result.log_pvalue


def standings_under(rule: str, planned: Mapping[str, Result], alpha: float) -> dict[str, Standing]:
    names, levels = list(planned), [alpha] * len(planned)
    if rule == "holm":
        names.sort(key=lambda name: _log_pvalue(planned[name]))
        levels = [alpha / left for left in range(len(names), 0, -1)]
    met = [_meets(planned[name], level) for name, level in zip(names, levels, strict=True)]
    stop = met.index(False) if False in met else len(names)
    established = 0 if rule == "all" and False in met else stop
    found = {}
    for place, name in enumerate(names):
        is_held_back = met[place] and place >= established if rule == "all" else place > stop
        found[name] = Standing(place < established, levels[place], names[stop] if is_held_back else None)
    return {name: found[name] for name in planned}


def _with(result: Result, alpha: float, is_side_effect: bool) -> Result:
    """The result with the settings that the whole programme decides."""
    if isinstance(result, InputError) or (result.alpha, result.side_effect) == (alpha, is_side_effect):
        return result
    return changed(result, alpha=alpha, side_effect=is_side_effect)


@dataclass(frozen=True, eq=False, repr=False)
class Outcomes(Displayed):
    """The result of ``analyze_outcomes``. ``outcomes[name]`` is an ``Analysis``; iterating gives the names.

    Attributes
    ----------
    rule
        ``"sequence"``, ``"all"``, ``"holm"``, or None while each outcome is tested alone.
    order
        The names of the outcomes that the rule covers, as planned.
    alpha
        The one-sided level, for all of them.
    others
        The names of the table's outcomes that were not analysed.
    side_effects
        The names of the outcomes that are described and not tested. They take no part in the plan.
    """

    _results: Mapping[str, Result]
    alpha: float
    rule: str | None = None
    order: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    side_effects: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.rule is not None:
            checks.choice("rule", self.rule, RULES)
        for name in self.order:
            checks.choice("order", name, self._results)
        if len(set(self.order)) < len(self.order):
            raise InputError("order names an outcome twice; give each once.", "order")
        for name in self.side_effects:
            checks.choice("side_effects", name, self._results)
        marked = {*self.side_effects, *(name for name, one in readable(self).items() if one.side_effect)}
        results = {name: _with(one, self.alpha, name in marked) for name, one in self._results.items()}
        object.__setattr__(self, "_results", results)
        object.__setattr__(self, "side_effects", tuple(name for name in results if name in marked))
        object.__setattr__(self, "order", tuple(name for name in self.order if name not in marked))

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and len(matching(name, list(self))) == 1

    def __getitem__(self, name: str) -> Analysis:
        """One outcome, tested alone. For one that cannot be read, it raises the reason."""
        if name not in self:
            raise KeyError(f"{name!r} is not among the outcomes: {checks.listing(list(self), 30)}.")
        result = self._results[matching(name, list(self))[0]]
        if isinstance(result, InputError):
            raise InputError(f"{name} cannot be read. {result}", result.argument)
        return result

    @cached_property
    def _standings(self) -> dict[str, Standing]:
        planned = {name: self._results[name] for name in self.order}
        return {} if self.rule is None else standings_under(self.rule, planned, self.alpha)

    @property
    def established(self) -> tuple[str, ...]:
        """The names of the outcomes that the rule establishes. Without a rule there are none."""
        return tuple(name for name, standing in self._standings.items() if standing.is_established)

    @property
    def problems(self) -> dict[str, str]:
        """The error message of each outcome that cannot be read, by its name."""
        return {name: str(result) for name, result in self._results.items() if isinstance(result, InputError)}

    @property
    def topic(self) -> Topic:
        """The title, treatment, control and author that the outcomes share."""
        topics = [analysis.trials.topic for analysis in readable(self).values()]
        found = {name: {getattr(topic, name) for topic in topics} for name in NAMES if name != "outcome"}
        return Topic(**{name: texts.pop() for name, texts in found.items() if len(texts) == 1})

    def summary_of_findings(self) -> pd.DataFrame:
        """How much the treatment changes each outcome, with the side effects last.

        Returns
        -------
        pandas.DataFrame
            One row an outcome. ``estimate``, ``low`` and ``high`` are its pooled effect. The risks and their
            difference are shares of patients, and NaN where no risk without treatment is known. ``pvalue``,
            ``success`` and ``established`` are missing for a side effect.
        """
        return outputs().summary_of_findings(self)

    def __str__(self) -> str:
        return outputs().in_words(self)

    def report(self, path: str | os.PathLike[str] | None = None, *, appendix: bool = True) -> str:
        """The HTML report on all outcomes, also written to ``path`` if one is given.

        A ``path`` that ends in .docx gets a Word document instead, and the text returned is empty.
        ``appendix=False`` leaves out the sections on the single outcomes.
        """
        return exports().write_report(self, path, checks.flag("appendix", appendix))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every outcome and the plan to ``path`` as JSON, for ``load``, the dashboard and the
        command.
        """
        outputs().save(self, path)


def matching(wanted: str, names: Sequence[str]) -> list[str]:
    """The name itself, or else those that differ only in letter case or by a number in front, as RevMan's."""

    def bare(name: str) -> str:
        number, _, rest = name.partition(" ")
        return (rest if number.replace(".", "").isdigit() and "." in number else name).casefold()

    loose = wanted.strip().casefold()
    return [wanted] if wanted in names else [name for name in names if loose in (name.casefold(), bare(name))]


def results_of(outcomes: Outcomes) -> Mapping[str, Result]:
    return outcomes._results  # noqa: SLF001


def standings_of(outcomes: Outcomes) -> Mapping[str, Standing]:
    return outcomes._standings  # noqa: SLF001


def readable(outcomes: Outcomes) -> dict[str, Analysis]:
    return {name: result for name, result in results_of(outcomes).items() if isinstance(result, Analysis)}


def tested(outcomes: Outcomes) -> list[str]:
    """The names of the outcomes that are no side effects."""
    return [name for name in outcomes if name not in outcomes.side_effects]
