"""What the report of one analysis says."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...core.analysis import Analysis, workings
from ...core.conjunction import partial_conjunction
from ...core.overall import has_count, needs_meta_analysis
from ...core.sensitivity import sensitivity
from ...core.trials import real
from .. import figures, summaries
from ..markup import Content, tag
from ..pictures.curves import curve_of, curves_table, default_curves, default_null
from ..pictures.gist import gist_of
from ..renderers.forest_table import forest_table
from ..script import reproducing_code
from ..tables import Table
from ..words import applies, counts, names, notes, numbers, paper, pooled, sentences
from ..words.verdict import count_stands_in, verdict
from .blocks import Block, Code, Document, Drawn, Figure, FirstPage, Glossary, Heading, Items, Paragraph

Views = Mapping[str, Mapping[str, Any]]
_ROWS_IN_SUMMARY, _NOTES_IN_SUMMARY = 7, 5  # what one printed page holds
_ROWS_A_DOUBT, _ROWS_A_META_ANALYSIS = 2, 4
_IN_SUMMARY = ("forest", "budget")


def result_tables(analysis: Analysis) -> dict[str, Table]:
    tables = {
        "Trials": summaries.trials_table(analysis),
        "Methods": summaries.comparison_table(analysis.compare()),
    }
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


def _forest(analysis: Analysis, views: Views | None) -> list[Block]:
    return [] if analysis.trials.se is None else [figure(analysis, "forest", views)]


def _lists_trials(analysis: Analysis, standing: str) -> bool:
    """Whether the first page has room for them."""
    rows = _ROWS_A_DOUBT * (len(analysis.doubts) + bool(standing))
    rows += _ROWS_A_META_ANALYSIS * needs_meta_analysis(analysis)
    return len(analysis.trials) + rows <= _ROWS_IN_SUMMARY


def _summary(analysis: Analysis, standing: str, views: Views | None) -> list[Block]:
    heading, bar, words = gist_of(analysis)
    lists_trials, said = _lists_trials(analysis, standing), verdict(analysis)

    def trials() -> Content:
        if lists_trials or needs_meta_analysis(analysis):
            return forest_table(analysis, with_trials=lists_trials)
        return tag("p", "The trials follow on the next page.")

    return [
        replace(
            said, spare=(words,), subject=said.subject if analysis.trials.topic.title else ""
        ),  # or it is the title
        Paragraph(standing, "warning"),
        Heading(heading),
        Drawn(
            lambda: [bar, tag("p", words)],
            [Paragraph(words) if count_stands_in(analysis) else figure(analysis, "budget")],
        ),
        Drawn(trials, _forest(analysis, views) * lists_trials),
        Items(notes.remarks(analysis)[:_NOTES_IN_SUMMARY], "notes"),
        Paragraph(sentences.CAVEAT, "small"),
    ]


def _data(analysis: Analysis, standing: str, views: Views | None) -> list[Block]:
    trials, actual, table = analysis.trials, real(analysis.trials), summaries.trials_table(analysis)
    has_plot = not _lists_trials(analysis, standing) and trials.se is not None
    is_plot_enough = (
        has_plot and analysis.weights == "equal" and workings(analysis).tested is workings(analysis).unwidened
    )

    def plot_and_table() -> Content:
        return forest_table(analysis) if has_plot else None, None if is_plot_enough else table.to_html()

    return [
        Heading("Data"),
        Items(notes.remarks(analysis)[_NOTES_IN_SUMMARY:], "notes"),
        Drawn(plot_and_table, [table, *(_forest(analysis, views) if has_plot else [])]),
        None
        if actual is trials
        else Table("Before the what-if changes", summaries.trials_table(actual).columns),
        Paragraph(trials.citation and f"Source: {trials.citation}", "small"),
        Heading("How the data were read"),
        Items(trials.reading or ["They were entered directly, not read from a table."]),
    ]


def _comparisons(analysis: Analysis, views: Views | None) -> list[Block]:
    tables, fragility = result_tables(analysis), applies.why_not("sensitivity", analysis)
    drawn = [
        figure(analysis, name, views)
        for name in figures.available(analysis)
        if name not in _IN_SUMMARY
        and not applies.why_not(name, analysis)
        and (name != "count" or "Count" in tables)
    ]
    return [
        Heading("Methods compared"),
        tables["Methods"],
        tables.get("Intervals"),
        Paragraph(pooled.heterogeneity(analysis)) if "Intervals" in tables else None,
        Paragraph(fragility) if fragility else tables["Sensitivity"],
        Heading("Figures"),
        *drawn,
    ]


def for_a_paper(methods: str, results: str, references: list[str]) -> list[Block]:
    return [
        Heading("Text for a paper"),
        Heading("Statistical methods", 2),
        Paragraph(methods),
        Heading("Results", 2),
        Paragraph(results),
        Heading("References", 2),
        Items(references, "references"),
    ]


def report_of(analysis: Analysis, views: Views | None = None, standing: str = "") -> Document:
    """``standing`` says what a plan for several outcomes makes of this one."""
    results = f"{paper.results_paragraph(analysis)} {standing}".strip()
    return Document(
        names.title(
            analysis.trials.topic, f"Combined evidence from {numbers.count(len(analysis.trials), 'trial')}"
        ),
        [
            FirstPage(_summary(analysis, standing, views)),
            *_data(analysis, standing, views),
            *_comparisons(analysis, views),
            *for_a_paper(paper.methods_paragraph(analysis), results, paper.references(analysis)),
            Heading("Python code that reproduces this analysis"),
            Code(reproducing_code(analysis)),
            Heading("Terms"),
            Glossary(),
        ],
    )
