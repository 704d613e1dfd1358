"""Controls as HTML. Rendering one also registers what it does."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial, wraps
from html import escape
from typing import Any

from ....core.checks import InputError
from ....core.levels import parse_list, significance_level
from ....core.margins import parse_margin
from ....report.markup import Content, Html, tag
from ....report.pictures.styles import styles
from ....report.renderers.svg import SWATCHES
from ....report.words import numbers
from ..browser.panel import Action, Panel, Refusal
from .scales import ALPHA, P_VALUE, Scale

_OWN_VALUE: Any = object()
_STANDARDS = {
    significance_level("two-trials"): "Two trials (1 in 1,600)",
    significance_level("one-trial"): "One trial (1 in 40)",
    significance_level("4 sigma"): "Four sigma (1 in 31,574)",
    significance_level("5 sigma"): "Five sigma (1 in 3.5 million)",
}


@dataclass(frozen=True)
class DrawnSlider:
    label: str
    scale: Scale
    value: float
    apply: Action


def _remembered(render: Callable[..., Html]) -> Callable[..., Html]:
    @wraps(render)
    def remembering(controls: Controls, name: str, *arguments: Any, **options: Any) -> Html:
        controls.made[name] = render(controls, name, *arguments, **options)
        return controls.made[name]

    return remembering


@cache
def swatch(name: str) -> Html:
    """A short sample of the line, dot or area that has this style."""
    path = tag("path.line", d=SWATCHES[styles()[name].kind], style=f"stroke: var(--hm-{name})")
    return tag("svg.hm-swatch", path, viewBox="0 0 34 12", aria_hidden="true")


def legend(entries: Mapping[str, str]) -> Html:
    """A key: a sample of each style in ``entries``, with its label."""
    return tag("ul.hm-keys", [tag("li", swatch(name), tag("span", label)) for name, label in entries.items()])


def fold(summary: str, *content: Content, reason: str = "", shut: int = 0, is_wide: bool = False) -> Html:
    """A section that the user opens by clicking its ``summary``. One that ``is_wide`` then takes a whole row.

    It stays as the user left it, until a new ``reason`` opens it or a new value of ``shut`` closes it.
    """
    return tag(
        "details.hm-fold.hm-wide" if is_wide else "details.hm-fold",
        tag("summary", summary),
        tag("div", *content),
        open=bool(reason),
        data_open=reason or None,
        data_shut=shut or None,
    )


def row(*content: Content) -> Html:
    """The content side by side, in as many lines as it needs."""
    return tag("div.hm-row", *content)


@dataclass(frozen=True)
class Controls:
    """Makes controls as HTML, and registers what each does.

    By default a control shows and sets the attribute of ``target`` that has its ``name``. Give ``value``
    and ``action`` to show and do something else.
    """

    panel: Panel
    target: Any
    made: dict[str, Html] = field(default_factory=dict)  # each control as last rendered, by name
    sliders: dict[str, DrawnSlider] = field(default_factory=dict)

    def _bind(self, name: str, value: Any, action: Action | None) -> tuple[Any, Action, Refusal | None]:
        value = getattr(self.target, name) if value is _OWN_VALUE else value
        refusal = self.panel.refusals.get(name)
        if refusal is not None and refusal.shown and refusal.setting != value:
            del self.panel.refusals[name]
            refusal = None
        if refusal is not None:
            refusal.setting, refusal.shown = value, True
        return value, action or partial(setattr, self.target, name), refusal

    def message(self, name: str, suffix: str = "") -> Html:
        """The error from the last use of the control with this ``name``, if it was refused."""
        refusal = self.panel.refusals.get(name)
        return tag("p.hm-error", refusal.message + suffix if refusal else None, role="alert")

    def _box(self, name: str, label: str, text: str, refusal: Refusal | None, **attributes: Any) -> Html:
        entered = refusal.entered if refusal and isinstance(refusal.entered, str) else text
        return tag(
            "input",
            type="text",
            data_name=name,
            value=entered,
            aria_label=label,
            aria_invalid=refusal and "true",
            autocomplete="off",
            **attributes,
        )

    @_remembered
    def slider(
        self, name: str, label: str, scale: Scale, value: Any = _OWN_VALUE, action: Action | None = None
    ) -> Html:
        """A slider over the stops of ``scale``, with a box that takes any value."""
        value, apply, refusal = self._bind(name, value, action)
        self.panel.actions[name] = lambda text: apply(scale.parse(name, str(text)))
        self.panel.actions[f"{name}:slider"] = lambda position: apply(scale.stops[int(position)])
        self.sliders[name], text = DrawnSlider(label, scale, value, apply), scale.show(value)
        track = Html(
            f'<input type="range" data-name="{name}:slider" min="0" max="{len(scale.stops) - 1}" '
            f'value="{scale.position(value)}" aria-label="{escape(label)}" aria-valuetext="{escape(text)}"'
            + (' dir="rtl">' if scale.falls else ">")
        )
        box = self._box(name, f"{label}, exact value", text, refusal)
        return tag(
            "div.hm-field",
            tag("div.hm-slider", tag("span", label), box, track),
            self.message(name, text and f" Still using {text}."),
        )

    @_remembered
    def text(self, name: str, label: str, value: str, action: Action, placeholder: str | None = None) -> Html:
        """A box that shows ``value``, and hands the text that is entered to ``action``."""
        _, self.panel.actions[name], refusal = self._bind(name, value, action)
        box = self._box(name, label, value, refusal, placeholder=placeholder)
        return tag("div.hm-field", tag("label", tag("span", label), box), self.message(name))

    @_remembered
    def select(
        self,
        name: str,
        label: str,
        options: Mapping[Any, str],
        value: Any = _OWN_VALUE,
        action: Action | None = None,
        *,
        asking: bool = False,
    ) -> Html:
        """A menu of ``options``, each a value with its text. ``asking`` marks it as needing an answer."""
        value, apply, _ = self._bind(name, value, action)
        by_text = {str(option): option for option in options}

        def choose(text: Any) -> None:
            if text not in by_text:
                raise InputError("That choice is no longer on offer.")
            apply(by_text[text])

        self.panel.actions[name] = choose
        items = "".join(
            f'<option value="{escape(str(key))}"{" selected" if key == value else ""}>'
            f"{escape(text[:100])}</option>"
            for key, text in options.items()
        )
        box = tag("label", tag("span", label), tag("select", Html(items), data_name=name, aria_label=label))
        return tag("div.hm-field.hm-asking" if asking else "div.hm-field", box, self.message(name))

    @_remembered
    def checkbox(
        self,
        name: str,
        label: Content,
        value: Any = _OWN_VALUE,
        action: Action | None = None,
        **attributes: Any,
    ) -> Html:
        """A box to tick, for True or False. Any ``attributes`` go to its HTML element."""
        value, self.panel.actions[name], _ = self._bind(name, value, action)
        return tag(
            "label.hm-check",
            tag("input", type="checkbox", data_name=name, checked=bool(value), **attributes),
            label,
        )

    @_remembered
    def button(self, name: str, label: Content, action: Callable[[], None], **attributes: Any) -> Html:
        """A button that calls ``action``. Any ``attributes`` go to its HTML element."""
        self.panel.actions[name] = lambda _: action()
        return tag("button", label, type="button", data_name=name, **attributes)

    @_remembered
    def player(self, name: str, label: str, frames: int, show: Action) -> Html:
        """A button that has the browser ask for one frame after another. Pressed again, it stops."""
        self.panel.actions[name] = show
        labels = tag("span.hm-if-idle", label), tag("span.hm-if-playing", "Stop")
        return tag("button", labels, type="button", data_name=name, data_frames=frames)

    def presets(self, name: str, options: Mapping[str, float]) -> Html:
        """One button for each of ``options``, which sets the attribute ``name`` to that value."""
        current = getattr(self.target, name)
        return row(
            self.button(
                f"{name}/{label}",
                label,
                partial(setattr, self.target, name, value),
                aria_pressed=str(math.isclose(current, value)).lower(),
            )
            for label, value in options.items()
        )

    def switches(self, name: str, labels: Mapping[str, str], offered: Iterable[str]) -> Html:
        """A legend whose entries switch their curves on and off."""

        def switch(key: str, on: Any) -> None:
            others = [other for other in getattr(self.target, name) if other != key]
            setattr(self.target, name, [*others, key] if on else others)

        chosen = getattr(self.target, name)
        boxes = [
            self.checkbox(
                f"{name}/{key}", [swatch(key), tag("span", labels[key])], key in chosen, partial(switch, key)
            )
            for key in offered
        ]
        return tag("div.hm-keys", boxes)

    def standard(self) -> Html:
        """A menu of the usual values of ``alpha``, by their names."""
        alpha = self.target.alpha
        options = dict(_STANDARDS)
        options.setdefault(alpha, f"Your own: α = {numbers.typed(alpha)}")
        return self.select(
            "standard", "Standard of evidence", options, alpha, partial(setattr, self.target, "alpha")
        )

    def pvalues(self, has_trials: bool = True) -> Html:
        """A box for typing all of the target's ``pvalues`` at once."""

        def choose(text: str) -> None:
            self.target.pvalues = parse_list("pvalues", text)

        now = ", ".join(map(P_VALUE.show, self.target.pvalues[:50])) if has_trials else ""
        return self.text("pvalues", "Type the trials' one-sided p-values", now, choose, "such as 0.01, 0.04")

    def own_weights(self) -> Html:
        """A box for typing one weight a trial."""

        def choose(text: str) -> None:
            self.target.weights = parse_list("weights", text) or "equal"

        weights = self.target.weights
        now = "" if isinstance(weights, str) else ", ".join(map(numbers.typed, weights))
        return self.text("own_weights", "Your own weights", now, choose, "such as 2, 1, 1")

    def alpha(self) -> Html:
        """A slider for the one-sided level."""
        return self.slider("alpha", "One-sided level α", ALPHA)

    def weights(self) -> Html:
        """A menu of equal and precision weights."""
        options = {"equal": "Equal", "precision": "By precision"}
        chosen = self.target.weights
        if not isinstance(chosen, str):
            options[chosen] = "Your own numbers"
        return self.select("weights", "Weights", options)

    def margin(self) -> Html:
        """A box for the margin. Emptying it removes the margin."""

        def choose(text: str) -> None:
            self.target.margin = parse_margin(text, self.target.trials) if text.strip() else None

        now = "" if self.target.margin is None else numbers.typed(self.target.margin)
        return self.text("margin", "Margin", now, choose, "none")

    def heterogeneity(self) -> Html:
        """A menu of the ways to widen the trials for heterogeneity."""
        options = {"none": "No", "additive": "Add τ² (REML)", "multiplicative": "Multiply by Q/(n − 1)"}
        return self.select("heterogeneity", "Widen for heterogeneity", options)

    def pooling(self) -> Html:
        """A menu of the meta-analyses that can give the pooled effect."""
        options = {"auto": "Whatever suits", "fixed": "Fixed effect", "random": "Random effects"}
        return self.select("pooling", "Meta-analysis", options)

    def follow_up(self) -> Html:
        """A box for the time to which the risks belong."""
        choose = partial(setattr, self.target, "follow_up")
        return self.text("follow_up", "Follow-up", self.target.follow_up or "", choose, "such as 2 years")
