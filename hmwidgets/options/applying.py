"""From a file or a table, and the options that were typed, to a result."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..core import checks
from ..core.analysis import (
    analyze,
    check_settings,
)
from ..core.checks import InputError
from ..core.levels import TWO_TRIALS, significance_level
from ..core.outcomes import Outcomes
from ..core.trials import BENEFITS
from ..data import saved
from ..data.content import open_content
from ..data.outcomes import (
    doses_in,
    name_among,
    outcomes_in,
    planned,
    result_of,
    sheets_of,
    side_effects_among,
    to_analyse,
)
from ..data.propose.proposal import Proposal
from ..data.reader import read_file
from ..data.reading import read
from ..data.source import Options, Question, Source
from ..work import files, loading, parts, programmes
from ..work.value import File, Part, Table
from .flags import given_names, opening_options, reading_options, settings


def as_given(source: Source, arguments: argparse.Namespace) -> Source:
    options = replace(reading_options(arguments), accept=arguments.accept or ())
    return replace(source, options=options, topic=replace(source.topic, **given_names(arguments)))


def _outcomes_of(source: Source, arguments: argparse.Namespace) -> Outcomes:
    sheets, order, directions = sheets_of(source), [], {}
    for text in arguments.outcome:
        name, _, side = text.rpartition("=")
        order.append(name_among(name if side in BENEFITS else text, sheets, "--outcome"))
        directions[order[-1]] = side if side in BENEFITS else arguments.benefit
    chosen, others, marked = to_analyse(sheets, order or None, arguments.rule, arguments.side_effects)
    level = significance_level(arguments.alpha or TWO_TRIALS)
    check_settings(settings(argparse.Namespace(**vars(arguments) | {"margin": None})))
    results = {
        name: result_of(
            sheets[name].choosing(benefit=directions.get(name, arguments.benefit)),
            partial(settings, arguments),
        )
        for name in chosen
    }
    return Outcomes(results, level, arguments.rule, chosen, others, marked)


def analysis_of(source: Source, arguments: argparse.Namespace) -> File:
    source = as_given(source, arguments)
    if arguments.outcome or arguments.rule or arguments.all_outcomes or arguments.side_effects:
        return files.holding(_outcomes_of(source, arguments), split_from=source)
    try:
        trials = read(proposal := Proposal(source)).trials
    except Question as question:
        if names := [checks.brief(name, 80) for name in outcomes_in(proposal)]:
            question.args = (
                f"{question}\nTo test several of its outcomes ({checks.listing(names, 6)}), use "
                "--all-outcomes, or "
                "--outcome NAME for each in the planned order, and --rule sequence, all or holm.",
            )
        elif doses := doses_in(proposal):
            question.args = (
                f"{question} Or test all {len(doses)} under Holm's procedure, with --rule holm.",
            )
        raise
    return files.holding(analyze(trials, **settings(arguments, trials)))


def _changed(part: Part, arguments: argparse.Namespace) -> Part:
    """A table that cannot be read takes no settings, since they cannot be checked against it."""
    if part.problem is not None:
        return part
    for what, text in given_names(arguments).items():
        part = parts.named(part, what, text)
    accept = (*part.analysis.accept, *(arguments.accept or ()))
    return parts.chosen(part, **settings(arguments, part.analysis.trials) | {"accept": accept})


def _replanned(table: Table, arguments: argparse.Namespace) -> Table:
    marked_before = programmes.outcomes_of(table).side_effects
    for name in side_effects_among(
        table.outcomes, (*marked_before, *arguments.side_effects), arguments.outcome
    ):
        table = programmes.marked(table, name, is_side_effect=True)
    if arguments.outcome or arguments.rule not in (None, table.plan.rule):
        rule = arguments.rule or table.plan.rule
        order, _ = planned(table.outcomes, arguments.outcome or None, rule)
        table = programmes.planned(table, rule, order)
    return table


def _reopened(table: Table, arguments: argparse.Namespace) -> Table:
    if not table.is_split:
        if arguments.outcome or arguments.rule or arguments.side_effects:
            raise InputError(
                "This saved analysis has one outcome; --outcome, --rule and --side-effect do not apply."
            )
        if table.whole.problem is not None and settings(arguments):
            raise InputError("This saved table cannot be read yet, so settings do not apply. Leave them out.")
        return table.with_part(_changed(table.whole, arguments))
    table = programmes.with_each(table, table.outcomes, partial(_changed, arguments=arguments))
    if arguments.alpha:
        table = table.with_part(parts.at_level(table.part, significance_level(arguments.alpha)))
    return _replanned(table, arguments)


def analysis_from_file(arguments: argparse.Namespace) -> File:
    content = read_file(arguments.file, saved.MAX_SAVED_BYTES)
    if saved.is_saved(content):
        if reading_options(arguments) != Options():
            raise InputError(
                "A saved analysis has been read already; options for reading a table do not apply."
            )
        file = loading.loads(content)
        return file.with_table(_reopened(file.table, arguments))
    source = open_content(content, Path(arguments.file).name, **opening_options(arguments))
    return analysis_of(source, arguments)
