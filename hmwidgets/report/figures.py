"""Makes the pictures that an analysis can be saved as, each with its caption."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..core import checks
from ..core.absolute import absolute_effect
from ..core.analysis import Analysis, pooled_of
from ..core.budget import budget_of
from ..core.checks import InputError
from ..core.conjunction import partial_conjunction
from ..core.levels import ONE_TRIAL
from ..core.methods import METHODS
from ..core.sensitivity import sensitivity
from .figure_list import DESCRIBING, FIGURES, NEEDS, available
from .pictures import effect, fragility, region
from .pictures.budget import budget_scene
from .pictures.count import count_key, count_scene
from .pictures.curves import Curve, curve_of, default_curves, default_null, drawable
from .pictures.forest import forest_key, forest_of, forest_scene, summary_curves
from .pictures.people import people_scene
from .pictures.scene import Picture, rows_remark
from .words import absolute, costs, counts, facts, numbers, pooled, sentences
from .words.context import context, other_method, unconfirmed
from .words.names import subject
from .words.verdict import headline, in_short


def description(analysis: Analysis, figure: str) -> str:
    """For those who cannot see it: what is drawn, and what it comes to."""
    drawn = f"{FIGURES[figure]} for {numbers.count(len(analysis.trials), 'trial')}"
    if figure == "budget":
        gist = costs.in_words(budget_of(analysis))
    elif figure == "absolute":
        gist = f"{absolute.reservation(analysis)} {absolute.how_much(analysis)[0]}".strip()
    elif figure == "count":
        gist = counts.in_words(partial_conjunction(analysis))
    else:
        size = f"{pooled.size(analysis)}." if figure in ("forest", "effect") and analysis.pooled else ""
        gist = f"{in_short(analysis)[1]}. {size}".strip()
    return ". ".join(filter(None, [drawn, subject(analysis.trials.topic), gist]))


def _curves(analysis: Analysis, view: Mapping[str, Any]) -> list[Curve]:
    names = drawable(analysis, view.get("methods") or default_curves(analysis))
    return [curve_of(analysis, name, view.get("alternative", "two-sided")) for name in names]


def _effect_picture(analysis: Analysis, view: Mapping[str, Any], with_trials: bool) -> Picture:
    null = view.get("null", default_null(analysis))
    look = effect.Look(
        _curves(analysis, view),
        null,
        effect.axis_for(analysis, null),
        is_log=view.get("p_axis", "log") == "log",
        each_trial=view.get("show_trials", False),
    )
    return effect.effect_picture(analysis, look, with_trials=with_trials)


def _forest_picture(analysis: Analysis, view: Mapping[str, Any], in_brief: bool) -> Picture:
    has_own_choice = bool(view.get("methods")) and not (in_brief or analysis.side_effect)
    forest = forest_of(analysis, _curves(analysis, view) if has_own_choice else summary_curves(analysis))
    squares = f"Squares show each trial's weight in the {pooled.name(pooled_of(analysis))}."
    parts = [
        squares if len(forest.trials) > 1 else "",
        forest_key(analysis, forest),
        rows_remark(len(analysis.z)),
    ]
    return Picture([forest_scene(forest, analysis.z)], caption=" ".join(filter(None, parts)))


def _absolute_picture(analysis: Analysis, view: Mapping[str, Any], with_words: bool) -> Picture:
    found, people = absolute_effect(analysis), view.get("people")
    caption = f"{absolute.baseline_in_words(found)} {absolute.basis(found)}"
    words = f"{absolute.reservation(analysis)} {absolute.in_people(found, people)}"
    words = " ".join(filter(None, [words.strip(), pooled.caveats(analysis), caption]))
    return Picture([people_scene(found, people)], caption=caption, remark=words if with_words else "")


def _budget_picture(analysis: Analysis, _: Mapping[str, Any]) -> Picture:
    budget = budget_of(analysis)
    return Picture(
        [budget_scene(budget)],
        caption=f"{costs.budget_title(budget)}. {costs.in_words(budget)}",
        remark=other_method(analysis, budget.method),
    )


def _count_picture(analysis: Analysis, view: Mapping[str, Any]) -> Picture:
    count = partial_conjunction(analysis, view.get("count_alpha", ONE_TRIAL))
    return Picture([count_scene(count)], count_key(count), f"{counts.in_words(count)} {counts.TRUSTS_ALL}")


def _region_picture(analysis: Analysis, view: Mapping[str, Any]) -> Picture:
    n, full = len(analysis.trials), view.get("full_figure", False)
    pair = view.get("axes") or region.default_pair(analysis)
    names = view.get("methods") or region.usual_methods(analysis, full)
    extent = region.z_range(analysis, pair, full)
    power = view.get("trial_power", 0.8) if view.get("show_contours", full and n == 2) else None
    guides, plane = region.Guides(view.get("show_bounds", full), power), region.Plane.of(analysis, pair)
    return Picture(
        region.region_scenes(analysis, pair, names, extent, guides, full=full),
        {name: METHODS[name].title(n, analysis.alpha) for name in names} | {"point": "These trials"},
        f"Results in the shade meet the standard by {sentences.method_in_sentence(analysis.method, analysis)}"
        f"{', the other trials unchanged' if n > 2 else ''}. "
        "Each method succeeds on the strong side of its curve."
        + region.missing_curves(plane, names, extent[0])
        + (
            " Thin lines mark the harmonic test's necessary bounds, small dots the sufficient ones."
            if guides.bounds
            else ""
        )
        + (f" Rings hold 50, 80 and 95% of results at {numbers.percent(power)} power." if power else ""),
        side_by_side=True,
        remark=sentences.held_fixed(analysis),
    )


def _tipping_picture(analysis: Analysis, _: Mapping[str, Any]) -> Picture:
    axis, rows = fragility.strength_axis(analysis), fragility.tipping_rows(analysis)
    return Picture(
        [fragility.tipping_scene(sensitivity(analysis), axis, rows)],
        {analysis.method: "Results that would meet the standard", "point": "The trial's result"},
        "How far each trial's result could move, the others unchanged, before the verdict turns. "
        f"A trial without a line cannot bring success alone. {sentences.held_fixed(analysis)} "
        + rows_remark(len(analysis.trials)),
        remark=sentences.held_fixed(analysis),
    )


def picture(
    analysis: Analysis,
    figure: str,
    views: Mapping[str, Mapping[str, Any]] | None = None,
    *,
    has_verdict: bool = False,
) -> Picture:
    """``views`` holds the explorers' settings, so that a download shows what the screen does.

    ``has_verdict`` says that the page gives the verdict and lists the trials already.
    """
    if checks.choice("figure", figure, FIGURES) not in DESCRIBING and analysis.side_effect:
        raise InputError(
            f"The figure {figure!r} is about the test, and a side effect is not tested.", "figure"
        )
    if figure not in available(analysis):
        raise InputError(f"The figure {figure!r} needs {NEEDS[figure]}.", "figure")
    makers: dict[str, Callable[[Analysis, Mapping[str, Any]], Picture]] = {
        "effect": partial(_effect_picture, with_trials=not has_verdict),
        "region": _region_picture,
        "sensitivity": _tipping_picture,
        "forest": partial(_forest_picture, in_brief=has_verdict),
        "absolute": partial(_absolute_picture, with_words=not has_verdict),
        "budget": _budget_picture,
        "count": _count_picture,
    }
    found = makers[figure](analysis, (views or {}).get("effect" if figure == "forest" else figure, {}))
    if has_verdict:
        lead = [sentences.to_check(analysis.doubts), sentences.what_if(analysis)]
    else:
        harm = "" if analysis.side_effect else facts.harm_alone(analysis)
        lead = [unconfirmed(analysis), headline(analysis), harm, context(analysis)]
    remark = " ".join(filter(None, [*lead, found.remark]))
    return replace(found, remark=remark, title="" if has_verdict else subject(analysis.trials.topic))
