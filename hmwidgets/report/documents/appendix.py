"""All that a report holds beyond its brief."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...core.analysis import Analysis
from ...core.conjunction import partial_conjunction
from ...core.overall import has_count
from ...core.sensitivity import sensitivity
from ...core.trials import real
from .. import figure_list, figures, summaries
from ..markup import tag
from ..pictures.curves import curve_of, curves_table, default_curves, default_null
from ..pictures.gist import gist_of
from ..script import reproducing_code
from ..tables import Table
from ..words import applies, counts, limits, pooled
from ..words.verdict import count_stands_in
from .blocks import Block, Code, Drawn, Figure, Glossary, Heading, Items, NewPage, Paragraph

Views = Mapping[str, Mapping[str, Any]]
_SHOWN_BEFORE = ("forest", "absolute", "budget")


def result_tables(analysis: Analysis) -> dict[str, Table]:
    tables = {"Trials": summaries.trials_table(analysis)}
    if analysis.side_effect:
        return tables
    tables["Methods"] = summaries.comparison_table(analysis.compare())
    if analysis.trials.se is not None:
        curves = [curve_of(analysis, name) for name in default_curves(analysis)]
        tables["Intervals"] = curves_table(analysis, curves, default_null(analysis))
    tables["Sensitivity"] = summaries.sensitivity_table(sensitivity(analysis))
    if has_count(analysis):
        tables["Count"] = counts.count_table(partial_conjunction(analysis))
    return tables


def figure(analysis: Analysis, name: str, views: Views | None = None) -> Figure:
    picture = partial(figures.picture, analysis, name, views, has_verdict=True)
    return Figure(picture, figures.description(analysis, name))


def _gist(analysis: Analysis) -> list[Block]:
    heading, bar, words = gist_of(analysis)
    otherwise = Paragraph(words) if count_stands_in(analysis) else figure(analysis, "budget")
    return [Heading(heading, 2), Drawn(lambda: [bar, tag("p", words)], [otherwise])]


def _data(analysis: Analysis) -> list[Block]:
    trials, actual = analysis.trials, real(analysis.trials)
    before = Table("Before the what-if changes", summaries.trials_table(actual).columns)
    read = trials.reading or ["They were entered directly, not read from a table."]
    return [
        Heading("How the data were read", 2),
        Items([*read, *limits.beyond_the_brief(analysis)]),
        None if actual is trials else before,
    ]


def _comparisons(analysis: Analysis, views: Views) -> list[Block]:
    tables, fragility = result_tables(analysis), applies.why_not("sensitivity", analysis)
    drawn = [
        figure(analysis, name, views)
        for name in figure_list.available(analysis)
        if name not in _SHOWN_BEFORE
        and not applies.why_not(name, analysis)
        and (name != "count" or "Count" in tables)
    ]
    return [
        Heading("Methods compared", 2),
        tables["Methods"],
        tables.get("Intervals"),
        Paragraph(pooled.heterogeneity(analysis)) if "Intervals" in tables else None,
        Paragraph(fragility) if fragility else tables["Sensitivity"],
        Heading("Figures", 2),
        *drawn,
    ]


def appendix_of(analysis: Analysis, views: Views) -> list[Block]:
    return [
        NewPage(),
        Heading("Appendix"),
        *([] if analysis.side_effect else _gist(analysis)),
        *_data(analysis),
        *([] if analysis.side_effect else _comparisons(analysis, views)),
        Heading("Python code that reproduces this analysis", 2),
        Code(reproducing_code(analysis)),
        Heading("Terms", 2),
        Glossary(),
    ]
