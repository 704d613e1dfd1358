"""What the report on several outcomes says."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...core.analysis import Analysis
from ...core.outcomes import Outcomes, Result, results_of
from ..outcome_rows import outcomes_table, results_paragraph
from ..renderers.forest_table import forest_table
from ..renderers.outcomes_table import outcomes_html
from ..summaries import trials_table
from ..words import names, notes, numbers, paper, plan, sentences
from ..words.verdict import verdict
from .analysis import figure, for_a_paper
from .blocks import Block, Document, Drawn, Glossary, Heading, Items, Paragraph


def _section(outcomes: Outcomes, name: str, result: Result) -> list[Block]:
    if not isinstance(result, Analysis):
        return [Heading(name, 2), Paragraph(f"It cannot be read. {result}", "warning")]
    trials, picture = result.trials, [] if result.trials.se is None else [figure(result, "forest")]
    return [
        Heading(name, 2),
        Paragraph(
            plan.about_one(outcomes, name),
            "warning" if result.success and name not in outcomes.established else "",
        ),
        replace(verdict(result), spare=(), subject=""),
        Drawn(
            partial(forest_table, result),
            [*picture, replace(trials_table(result), caption=f"{name}: the trials")],
        ),
        Items([*notes.remarks(result), *trials.reading], "notes"),
        Paragraph(
            f"Methods: {paper.methods_paragraph(result)} {trials.citation and f'Source: {trials.citation}'}",
            "small",
        ),
    ]


def report_on(outcomes: Outcomes) -> Document:
    sections = (_section(outcomes, name, result) for name, result in results_of(outcomes).items())
    return Document(
        names.title(outcomes.topic, f"Combined evidence on {numbers.count(len(outcomes), 'outcome')}"),
        [
            plan.verdict_on(outcomes),
            Drawn(partial(outcomes_html, outcomes), [outcomes_table(outcomes)]),
            Paragraph(sentences.CAVEAT, "small"),
            *for_a_paper(
                plan.methods_paragraph(outcomes), results_paragraph(outcomes), plan.references(outcomes)
            ),
            Heading("Each outcome"),
            *(block for section in sections for block in section),
            Heading("Terms"),
            Glossary(),
        ],
    )
