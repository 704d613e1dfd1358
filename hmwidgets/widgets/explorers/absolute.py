"""How many patients the treatment helps."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...core import checks
from ...core.absolute import AbsoluteEffect, absolute_effect, counts_events, effect_if_known
from ...core.analysis import Analysis
from ...core.checks import InputError
from ...core.levels import parse_number
from ...extend import Explorer, View
from ...extend.scales import Scale, even_stops
from ...extend.traits import (
    Derived,
    Flag,
    MaybeNumber,
    MaybeWord,
    Option,
    Setting,
    Word,
    observable,
    shared,
)
from ...report.markup import Content, tag
from ...report.pictures.people import people_html, people_scene
from ...report.pictures.scene import Picture
from ...report.tables import Table
from ...report.words import absolute, pooled

_UNSET = 0.0
# A risk can well be 0.5%, so a bare number is always in per cent.
_BASELINE = Scale(
    (0.001, 0.002, 0.005, *even_stops(0.01, 0.99, 0.01)),
    lambda risk: f"{100 * risk:.3g}%" if risk else "",
    lambda name, text: parse_number(name, text) if text.strip(" %") else _UNSET,
    per_cent_from=0,
)


def _check_people(name: str, value: Any) -> int | None:
    if value is not None and value not in absolute.GROUPS:
        raise InputError(
            f"{name} is {checks.brief(value)}; give 100 or 1000, or None to suit the risk.", name
        )
    return value and int(value)


class AbsoluteEffectPlot(Explorer):
    """How many patients have the outcome with and without treatment, and the number needed to treat.

    Means, rates and other measures that count no patients get a sentence and no picture.

    Attributes
    ----------
    baseline
        The share of patients with the outcome without treatment, as in ``analyze``. None takes the table's.
    pooling, follow_up
        As in ``analyze``.
    people
        100 or 1000. None takes 1000 for a rare outcome or a small difference.
    compact
        Whether to show only the sentence, the picture and the slider, for a place beside a verdict.
    """

    name = "absolute"
    heading = "How many patients does it help?"
    introduction = "The same relative effect helps more patients where the outcome is common."
    is_about_verdict = False
    describes_side_effects = True
    ignores = ()

    baseline: MaybeNumber = shared("baseline")
    pooling: Word = shared("pooling")
    follow_up: MaybeWord = shared("follow_up")
    people: Derived[int | None, int | None] = Setting(None, _check_people)
    compact: Flag = Option(False, checks.flag)

    @observable
    def effect(self) -> AbsoluteEffect | None:
        """As ``absolute_effect`` gives it; None without a baseline, or for another kind of measure."""
        return effect_if_known(self.state.analysis)

    def numbers(self) -> Table:
        return absolute.effect_table(absolute_effect(self.state.analysis))

    @property
    def arrangement(self) -> str:
        return "compact" if self.compact else "beside"

    def _set_baseline(self, risk: float) -> None:
        if not 0 <= risk < 1:
            raise InputError(f"That is {100 * risk:g}%; give more than 0% and less than 100%.", "baseline")
        self.baseline = risk or None

    def _slider(self) -> Content:
        if not counts_events(trials := self.state.trials):
            return None
        effect = effect_if_known(self.state.analysis)
        label = f"{absolute.baseline_name(trials)} ({absolute.baseline_source(effect)})"
        now = effect.baseline if effect else _UNSET
        return self.ui.slider("baseline", label, _BASELINE, now, self._set_baseline)

    def controls(self) -> Content:
        if (slider := self._slider()) is None:
            return None
        if self.compact:
            return slider
        groups = {None: "Whatever suits", 100: "100", 1000: "1,000"}
        ui = self.ui
        rarer = [ui.pooling(), ui.select("people", "People", groups), self.ui.if_alone(self.ui.standard())]
        return slider, ui.follow_up(), self.ui.fold("Pooling, people and standard", rarer)

    def _for_download(self, picture: Picture) -> Picture:
        effect = absolute_effect(self.analysis)
        remarks = [
            picture.remark,
            absolute.reservation(effect.analysis),
            absolute.baseline_in_words(effect),
            absolute.basis(effect),
            pooled.caveats(effect.analysis),
        ]
        scenes = [people_scene(effect, self.people)]
        return replace(picture, scenes=scenes, remark=" ".join(filter(None, remarks)))

    def view(self, analysis: Analysis) -> View:
        warning = ""
        if self.compact and analysis.pooled is not None:
            words, basis = absolute.beside_the_verdict(analysis, self.people)
            warning = absolute.reservation(analysis) if basis else ""
        else:
            words, basis = absolute.how_much(analysis, self.people)
            if self.compact:  # the verdict beside it says that there are no estimates
                raise InputError(words)
            if analysis.pooled is not None:
                parts = [absolute.reservation(analysis), words, pooled.caveats(analysis)]
                words = " ".join(filter(None, parts))
        effect = self.effect
        return View(
            words,
            warning=warning,
            picture=people_html(effect, self.people) if effect else None,
            details=tag("p.hm-small", basis),
            tests_margin=False,
            for_download=self._for_download,
        )
