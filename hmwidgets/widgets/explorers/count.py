"""How many of the trials show a real effect."""

from __future__ import annotations

from ...core import checks
from ...core.analysis import Analysis
from ...core.conjunction import TrialCount, partial_conjunction
from ...core.levels import ONE_TRIAL, significance_level
from ...extend import Drag, Explorer, View
from ...extend.scales import ALPHA, Scale
from ...extend.traits import (
    Level,
    Setting,
    Whole,
    observable,
)
from ...report.markup import Content, tag
from ...report.pictures.count import count_key, count_scene
from ...report.tables import Table
from ...report.words import counts


class TrialCountExplorer(Explorer):
    """The fewest trials in which the benefit, or the harm, must be real; see ``partial_conjunction``.

    Attributes
    ----------
    claim
        The number of trials whose p-value is explained; by default the bound itself.
    count_alpha
        The one-sided level of the bounds. The state's ``alpha`` plays no part.
    """

    name = "count"
    heading = counts.TITLE
    introduction = (
        "Set the strongest trials aside, one by one, for as long as the rest still show an effect together. "
        "A trial against rules nothing out here."
    )
    ignores = ("alpha", "level", "method", "weights", "heterogeneity")
    is_about_verdict = False

    count_alpha: Level = Setting(ONE_TRIAL, lambda _, value: significance_level(value))
    claim: Whole = Setting(
        lambda explorer: max(1, partial_conjunction(explorer.analysis, explorer.count_alpha).at_least),
        lambda name, value, trials: checks.whole(name, value, 1, len(trials)),
        about_data=True,
        follows_view=True,
    )

    @observable
    def count(self) -> TrialCount:
        return partial_conjunction(self.state.analysis, self.count_alpha)

    def numbers(self) -> Table:
        return counts.count_table(self.count)

    def drags(self) -> list[Drag | None]:
        return [None]

    def controls(self) -> Content:
        ui, n = self.ui, len(self.state.trials)
        return [
            ui.slider("claim", "Claim: at least this many", Scale(range(1, n + 1))) if n > 1 else None,
            self.ui.fold("Level", ui.slider("count_alpha", "One-sided level of the count", ALPHA)),
        ]

    def view(self, analysis: Analysis) -> View:
        count = self.count
        return View(
            f"{counts.in_words(count)} {counts.one_claim(count, self.claim)}",
            [count_scene(count, self.claim)],
            legend=self.ui.legend(count_key(count)),
            details=[
                tag("p.hm-small", counts.TRUSTS_ALL),
                self.ui.fold("The p-values", counts.count_table(count).to_html()),
            ],
            key=count_key(count),
        )
