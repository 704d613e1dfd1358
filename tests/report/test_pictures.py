"""What the pictures promise: the shade is the verdict, the budget is the test, and no text is cut."""

import html
import math
import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import TextPath

import hmwidgets as hm
from hmwidgets.core.budget import budget_of
from hmwidgets.report import figure_list, figures
from hmwidgets.report.pictures import region
from hmwidgets.report.pictures.budget import lay_out
from hmwidgets.report.pictures.curves import curve_of
from hmwidgets.report.pictures.forest import forest_of, forest_scene
from hmwidgets.report.pictures.scene import log_axis, z_axis_in_pvalues
from hmwidgets.report.renderers import files, fonts
from hmwidgets.report.words import glossary

from ..browser.pages import table_of
from ..common import METHODS, from_z, random_trials, read, visible_text
from ..widgets.helpers import EXPLORERS, scenes_of, text_of, views_of

WIDE = hm.Trials.from_ratios([0.74, 0.81, 0.5], [0.59, 0.67, 0.0001], [0.93, 0.98, 2500], measure="HR")
ANALYSES = {
    "carvedilol": hm.analyze(hm.datasets.carvedilol(), level=0.99875),
    "wide": hm.analyze(WIDE),
    "margin and doubt": hm.analyze(
        read("Trial,HR,SE\nMen,0.9,0.1\nWomen,1,0.1"), margin=1.3, heterogeneity="additive"
    ),
    "long names": hm.analyze(
        read(table_of(12, name="A MULTICENTRE TRIAL WITH A VERY LONG NAME, PART {}", against=True))
    ),
    "fifty": hm.analyze(read(table_of(50))),
    "one": hm.analyze(hm.Trials.from_estimates([123456.0], [23456.0]), alpha=1e-12),
}


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
@pytest.mark.slow
def test_no_text_leaves_a_figure_or_runs_into_other_text(analysis):
    for name in figure_list.available(analysis):
        figure = files.to_figure(figures.picture(analysis, name))
        figure.canvas.draw()
        texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text().strip()]
        boxes = [text.get_window_extent().padded(-1) for text in texts]
        for index, (text, box) in enumerate(zip(texts, boxes, strict=True)):
            assert (box.min >= 0).all(), (name, text)
            assert (box.max <= figure.bbox.max).all(), (name, text)
            assert not box.count_overlaps(boxes[index + 1 :]), (name, text)


@pytest.mark.slow
@pytest.mark.parametrize("full", [True, False])
@pytest.mark.parametrize("method", [*METHODS, "2-of-n"])
def test_a_point_in_the_shade_means_met(method, full):
    rng, seen = np.random.default_rng(3), set()
    for _ in range(40):
        analysis = hm.analyze(from_z(rng.uniform(0.7, 4.0, rng.integers(2, 5))), method)
        view = region.z_range(analysis, (0, 1), full)
        for scene in region.region_scenes(analysis, (0, 1), ["fisher"], view, region.Guides(), full=full):
            outline = np.array(scene.strokes.get(f"{method}-shade", [[0, 0], [0, 0]])).T[:-1]
            assert Path(outline).contains_point(scene.handles[0]) == analysis.success
            assert 0 < scene.x.fraction(scene.handles[0][0]) < 1
        seen.add(analysis.success)
    assert seen == {True, False}


def test_the_dashboard_starts_with_one_plane_and_one_rival():
    explorer = hm.Dashboard().explorer("region")
    (scene,) = scenes_of(explorer)
    assert [text.text.strip() for text in scene.texts] == ["Enough", "Harmonic", "All 5 trials"]
    explorer.full_figure = True
    assert (len(scenes_of(explorer)), len(explorer.methods)) == (2, 4)


@pytest.mark.slow
@pytest.mark.parametrize("n", [1, 2, 5, 12, 50])
def test_the_budget_is_the_test(n):
    rng = np.random.default_rng(n)
    for _ in range(30):
        z, weights = rng.normal(4 / math.sqrt(n) + 0.5, 0.8, n), rng.uniform(1, 5, n)
        analysis = hm.analyze(from_z(z), weights=weights)
        widget = hm.EvidenceBudget(analysis)
        assert (sum(widget.costs) <= 1) == analysis.success
        if (z > 0).all():
            expected = weights / z**2 * hm.critical_value(n) / np.sqrt(weights).sum() ** 2
            assert widget.costs == pytest.approx(expected)
        bar = lay_out(budget_of(analysis))
        assert sorted(index for index, _, _ in bar.pieces) == list(range(n))
        assert sum(width for _, _, width in bar.pieces) <= bar.end + 1e-9
        assert (sum(width for _, _, width in bar.pieces) <= 1 + 1e-9) == analysis.success
        widget.close()


def test_the_budget_in_words():
    widget = hm.EvidenceBudget(pvalues=[0.01, 0.01])  # each costs 9.14 / 4 / 2.326², which is 42%
    assert widget.sentence.startswith("Together the trials cost 84% of the budget: 16% is left.")
    widget.pvalues = [0.01, 0.6]
    assert "an infinite cost, so the test cannot be met. Here that is Trial 2" in widget.sentence
    widget.n = 1
    assert "that is too much" in widget.sentence


def test_one_wide_interval_gets_arrows_and_shrinks_no_other():
    analysis = ANALYSES["wide"]
    forest = forest_of(analysis, [curve_of(analysis, "harmonic"), curve_of(analysis, "fixed")])
    scene = forest_scene(forest, analysis.z)
    low, high = forest.trials[0].spans[0]
    assert (high - low) / (scene.x.high - scene.x.low) > 0.4
    assert [marker.shape for marker in scene.markers if marker.y == -2] == ["left", "right", "square"][
        : 2 + (scene.x.low < math.log(0.5))
    ]
    assert "fixed-fill" in scene.strokes


def test_names_that_the_default_font_lacks_take_an_installed_one(tmp_path):
    letter = "\U000f1234"  # private, so that no font of this machine has it
    builder, pen = FontBuilder(1000), TTGlyphPen(None)
    builder.setupGlyphOrder([".notdef", "letter"])
    builder.setupCharacterMap({ord(letter): "letter"})
    builder.setupGlyf(dict.fromkeys([".notdef", "letter"], pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "letter"], (1000, 0)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Made Up", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "font.ttf")
    font_manager.fontManager.addfont(tmp_path / "font.ttf")
    assert fonts.families_for(frozenset("Zürich" + letter)) == ("DejaVu Sans", "Made Up")
    assert fonts.families_for(frozenset("Zürich")) == ("DejaVu Sans",)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trials", "typed"),
    [
        (hm.datasets.carvedilol().with_pvalue("223", 0.256), "220,0.00025,0.27,0.12,0.60"),
        (read("Trial;RR (95% CI);Colour\nA;0,74 (0,59–0,93);red\nTotal;1;"), "0,74 (0,59–0,93)"),
        (read("Trial,Drug n/N,Placebo n/N\nA,18/240,35/238", measure="RD"), "A,18/240,35/238"),
        (WIDE, "upper=[0.93, 0.98, 2500.0]"),
        (hm.Trials.from_pvalues([0.026, 0.001]), "p=[0.026, 0.001]"),
    ],
)
def test_the_reports_code_shows_the_numbers_as_typed(trials, typed):
    code = html.unescape(re.search(r"<code>(.*)</code>", hm.analyze(trials).report(), re.S)[1])
    assert typed in code
    assert not re.search(r"\d{8}", code)
    exec(code, namespace := {})
    assert namespace["analysis"].z.tolist() == trials.z.tolist()


@pytest.mark.parametrize("kind", [*EXPLORERS, hm.Dashboard])
def test_our_shorthand_is_gone_and_terms_explain_themselves(kind):
    trials = random_trials(np.random.default_rng(1), 3)
    widget = kind() if kind is hm.ReplicationExplorer else kind(trials)  # that one takes two trials only
    assert not re.search(
        r"(?i)none is enough|the other 1 trial|Σ w/z²|\bPlace\b|(?-i:\d sufficient)|✓ sufficient",
        text_of(widget),
    )
    markup = "".join(view._panel.html for view in views_of(widget))
    explained = dict(re.findall(r'aria-description="([^"]*)">([^<]*)</dfn>', markup))
    assert explained
    assert set(map(html.unescape, explained)) <= set(glossary.TERMS.values())
    for button in re.findall(r"<button[^>]*>Restore the real data", markup):
        assert "hidden" in button


def test_the_report_lists_its_terms():
    assert f"one-sided {glossary.TERMS['one-sided']}" in visible_text(ANALYSES["wide"].report())


@pytest.mark.parametrize("make_axis", [log_axis, z_axis_in_pvalues])
def test_neighbouring_ticks_never_read_as_one_number_on_a_phone(make_axis):
    plot = 390 - 2 * 16 - 72 - 26  # less the page's padding and the plot's margins
    width = cache(lambda text: TextPath((0, 0), text, size=13).get_extents().width)
    rng = np.random.default_rng(5)
    for low, span in rng.uniform([-6, 1.5], [2, 8], (150, 2)).tolist():
        ticks = make_axis(low, low + span, "").ticks
        for (left, first), (right, second) in pairwise(ticks):
            assert plot * (right - left) / span - (width(first) + width(second)) / 2 > 4, (first, second)


def test_a_what_if_leaves_the_number_in_a_trials_name():
    names = ["ATLANTIS 301", "ATLANTIS 311"]
    trials = hm.Trials.from_pvalues([0.02, 0.01], names=names)
    regions = hm.RejectionRegionExplorer(trials, full_figure=False, p1=0.03)
    (axes,) = regions.to_matplotlib().axes
    assert axes.get_xlabel() == "One-sided p, ATLANTIS 301 (what-if)"
    assert axes.get_ylabel() == "One-sided p, ATLANTIS 311 (stronger →)"
    bounds = hm.BoundsTable(state=regions.state).to_matplotlib()
    assert any(text.get_text().endswith("301 (what-if)") for text in bounds.findobj(Text))
