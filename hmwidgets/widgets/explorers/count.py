"""How many of the trials show a real effect."""

from __future__ import annotations

from ...core import checks
from ...core.conjunction import TrialCount, partial_conjunction
from ...core.levels import ONE_TRIAL, significance_level
from ...report.markup import Content, tag
from ...report.pictures.count import count_key, count_scene
from ...report.summaries import summary
from ...report.tables import Table
from ...report.words import counts
from ..kit.explorer import Display, Explorer
from ..kit.state.traits import Level, Whole, observable
from ..kit.views.chart import Chart
from ..kit.views.controls import ALPHA, Scale, fold, legend
from ..kit.views.frame import Setting, frame_of


class TrialCountExplorer(Explorer):
    """In how many trials, at least, the effect or the harm is real; see ``partial_conjunction``.

    Attributes
    ----------
    claim
        The number of trials whose p-value is explained; by default the bound itself.
    count_alpha
        The one-sided level of the bounds. The state's ``alpha`` plays no part.
    """

    _key, _title = "count", counts.TITLE
    _introduction = (
        "Set the strongest trials aside, one by one, for as long as the rest still show an effect together. "
        "A trial against rules nothing out here."
    )
    _ignores = ("alpha", "level", "method", "weights", "heterogeneity")
    _is_about_verdict = False

    count_alpha: Level = Setting(ONE_TRIAL, lambda _, value: significance_level(value))
    claim: Whole = Setting(
        lambda view: max(1, partial_conjunction(frame_of(view).store.latest, view.count_alpha).at_least),
        lambda name, value, trials: checks.whole(name, value, 1, len(trials)),
        about_data=True,
        follows_view=True,
    )

    @observable
    def count(self) -> TrialCount:
        return partial_conjunction(self.state.analysis, self.count_alpha)

    def _numbers(self) -> Table:
        return summary(self.count)[1]

    def _make_charts(self) -> list[Chart]:
        return [Chart()]

    def _inputs(self) -> Content:
        controls, n = self._controls, len(self.state.trials)
        return [
            controls.slider("claim", "Claim: at least this many", Scale(range(1, n + 1))) if n > 1 else None,
            fold("Level", controls.slider("count_alpha", "One-sided level of the count", ALPHA)),
        ]

    def _display(self) -> Display:
        count = self.count
        return Display(
            f"{counts.in_words(count)} {counts.one_claim(count, self.claim)}",
            [count_scene(count, self.claim)],
            legend(count_key(count)),
            [tag("p.hm-small", counts.TRUSTS_ALL), fold("The p-values", counts.count_table(count).to_html())],
            key=count_key(count),
        )
