"""The appendix by experiment: X² is χ²(1) for any number of independent trials and any weights."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...core import checks
from ...core.analysis import Analysis
from ...core.checks import InputError
from ...core.levels import parse_list
from ...core.simulation import MAX_DRAWS, NullSimulation, simulate_null
from ...extend import Drag, Explorer, View
from ...extend.scales import Scale, even_stops
from ...extend.traits import (
    Number,
    Numbers,
    Setting,
    Whole,
    observable,
    within,
)
from ...report.markup import Content, tag
from ...report.pictures.chances import null_scene
from ...report.results import simulation_table
from ...report.tables import Table
from ...report.words import numbers

_MAX_TRIALS = 50
_KEY = {"bars": "Simulated X²", "ink": "What χ²(1) predicts"}
_GROWING = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
_RUNS = (20_000, 100_000, 1_000_000, MAX_DRAWS)


def _check_weights(name: str, value: Any) -> tuple[float, ...]:
    values = checks.floats(name, value).ravel()
    if not 1 <= len(values) <= _MAX_TRIALS:
        raise InputError(f"{name} has {len(values)} values; give 1 to {_MAX_TRIALS}.", name)
    return tuple(checks.per_trial(name, values, checks.default_names(len(values)), 0).tolist())


class NullDistributionLab(Explorer):
    """Simulated trials with no effect: the histogram of X² against χ²(1), and the false positives.

    Attributes
    ----------
    n, trial_weights
        The number of trials (up to 50) and their weights; trials beyond the list have weight 1.
    correlation
        Between every two trials, from 0 to 1.
    draws, seed
        How many sets of trials are simulated, and from which seed.
    alpha
        The overall one-sided level.
    """

    name = "null"
    heading = "What happens when nothing works?"
    introduction = (
        "Trials with no effect are simulated many times. "
        "The test's guarantee holds only while they are independent."
    )
    needs_trials = False
    ignores = ("method", "weights", "level", "use", "heterogeneity", "margin")

    n: Whole = Setting(2, partial(checks.whole, high=_MAX_TRIALS))
    trial_weights: Numbers = Setting((1.0,), _check_weights)
    correlation: Number = Setting(0.0, within(0, 1))
    draws: Whole = Setting(_RUNS[0], partial(checks.whole, low=100, high=MAX_DRAWS))
    seed: Whole = Setting(1, partial(checks.whole, low=0, high=2**32 - 1))

    _last_run: tuple[dict[str, Any], NullSimulation] | None = None

    @observable
    def simulation(self) -> NullSimulation:
        settings = {name: getattr(self, name) for name in ("n", "correlation", "alpha", "draws", "seed")}
        settings["weights"] = self._weights()
        if self._last_run is None or self._last_run[0] != settings:
            started: list[float] = []

            def progress(fraction: float) -> None:
                started.append(fraction)
                self.ui.show_progress(fraction)

            self._last_run = settings, simulate_null(**settings, progress=progress)
            if started:
                self.ui.show_progress(1)
        return self._last_run[1]

    def numbers(self) -> Table:
        return simulation_table(self.simulation)

    def _weights(self) -> tuple[float, ...]:
        return (*self.trial_weights, *[1.0] * self.n)[: self.n]

    def _type_weights(self, text: str) -> None:
        weights = parse_list("weights", text)
        if weights and len(weights) != self.n:
            raise InputError(
                f"There are {len(weights)} weights for {numbers.count(self.n, 'trial')}; give one each."
            )
        self.trial_weights = weights or [1]

    def _watch(self, frame: Any) -> None:
        """The page asks for one frame after another, each with more draws."""
        step = checks.whole("frame", int(frame), 0, len(_GROWING) - 1)
        self.seed = (self.seed + (step == 0)) % 2**32
        self.draws = _GROWING[step]

    def drags(self) -> list[Drag | None]:
        return [None]

    def controls(self) -> Content:
        ui = self.ui
        watch = ui.player("watch", "Draw again, and watch", len(_GROWING), self._watch)
        return [
            watch,
            ui.slider("correlation", "Correlation between trials", Scale(even_stops(0, 1, 0.02))),
            ui.slider("n", "Number of trials", Scale(range(1, _MAX_TRIALS + 1))),
            ui.select(
                "draws", "Simulated sets of trials", {run: f"{run:,}" for run in sorted({*_RUNS, self.draws})}
            ),
            tag("progress", max=1, aria_label="Progress of the simulation"),
            self.ui.fold(
                "Weights, level and seed",
                ui.text(
                    "trial_weights",
                    "Weights, one a trial",
                    ", ".join(map(numbers.typed, self._weights())),
                    self._type_weights,
                ),
                ui.alpha(),
                ui.slider("seed", "Seed", Scale(range(1, 101), str)),
            ),
        ]

    def view(self, analysis: Analysis) -> View:
        result = self.simulation
        rate, dependent = result.direction_free, self.correlation > 0 and self.n > 1
        if rate.low <= rate.nominal <= rate.high:
            lesson = (
                "Dependent trials carry no guarantee, though this run cannot tell."
                if dependent
                else "That fits the promised 5%."
            )
        elif dependent:
            lesson = "That is not the promised 5%: the guarantee fails when trials are not independent."
        else:
            lesson = "That misses the promised 5% by chance, as one run in twenty does; try another seed."
        kind = f"correlated at {self.correlation:g}" if dependent else "independent"
        return View(
            f"With {numbers.count(self.n, 'trial')} ({kind}) and no effect, "
            f"X² exceeded 3.84 in {numbers.percent(rate.observed, 2)} of "
            f"{result.draws:,} draws (95% interval {numbers.percent(rate.low, 2)} to "
            f"{numbers.percent(rate.high, 2)}). {lesson}",
            [null_scene(result)],
            legend=self.ui.legend(_KEY),
            details=simulation_table(result).to_html(),
            key=_KEY,
        )
