"""What the product says, kept as text in __snapshots__ for a reviewer to read.

After a rewording, run ``pytest tests/wording --snapshot-update`` and read the difference. The numbers in a
snapshot are our own output, so they prove nothing: other tests check them.
"""

import re
import textwrap

import pytest

import hmwidgets as hm
from hmwidgets.report.documents.analysis import report_of
from hmwidgets.report.documents.blocks import Heading
from hmwidgets.report.tables import Table
from hmwidgets.widgets.explorers.listing import EXPLORERS

from ..common import TESTS, counts, effect_table, from_z, many_small_trials, means, read, visible_text
from ..data.test_no_guessing import DOUBTED, NOTED
from ..widgets.helpers import markup_of, upload

ANALYSES = {
    "met": lambda: hm.analyze(hm.datasets.carvedilol()),
    "not met": lambda: hm.analyze(hm.datasets.respire()),
    "harm": lambda: hm.analyze(effect_table("harm")),
    "one trial": lambda: hm.analyze(hm.datasets.carvedilol()["220"]),
    "many trials": lambda: hm.analyze(counts(many_small_trials(12))),
    "direction is enough": lambda: hm.analyze(from_z([0.01] * 11)),
    "a margin": lambda: hm.analyze(hm.datasets.carvedilol(), margin=1.1),
    "estimates against p-values": lambda: hm.analyze(
        hm.Trials.from_estimates([2, 2], [1, 1], pvalues=[0.01, 0.01])
    ),
    "few patients": lambda: hm.analyze(means([(12.3, 1, 3, 10, 2, 12), (22.3, 1.01, 3, 20, 2, 12)])),
    "met despite harm": lambda: hm.analyze(from_z([6, -1]), method="fisher"),
}
TABLE_FOLDERS = ("typed", "ambiguous-columns", "exports-and-layouts", "misleading-cells", "pasted")


def wrapped(sentences):
    return "\n".join(textwrap.fill(sentence, 110, subsequent_indent="    ") for sentence in sentences)


def said_about(trials):
    """Its notes and doubts, but for the one that most tables share."""
    doubts = [doubt.message for doubt in trials.doubts if doubt.cause != "defaulted"]
    return list(dict.fromkeys([*doubts, *trials.notes]))


def headings_in(markup):
    found = re.findall(r"<(h[1-3]|caption|summary|thead)\b[^>]*>(.*?)</\1>", markup)
    contents = [content for _, content in found if "<select" not in content]
    return [visible_text(content.replace("</th><th", " | </th><th")) for content in contents]


@pytest.mark.parametrize("case", ANALYSES)
def test_the_printout(case, snapshot):
    assert wrapped(repr(ANALYSES[case]()).splitlines()) == snapshot


@pytest.mark.parametrize("folder", TABLE_FOLDERS)
def test_the_notes_and_doubts_about_tables(folder, snapshot):
    sentences = []
    for path in sorted((TESTS / "data" / folder).iterdir()):
        try:
            said = said_about(hm.read_trials(path))
        except hm.InputError:
            continue
        sentences += [f"{path.name}: {sentence}" for sentence in said]
    assert wrapped(sentences) == snapshot


def test_the_notes_and_doubts_about_single_rows(snapshot):
    sentences = [sentence for table in (*NOTED, *DOUBTED) for sentence in said_about(read(table))]
    assert wrapped(sentences) == snapshot


@pytest.mark.parametrize("name", EXPLORERS)
def test_an_explorers_headings(name, snapshot):
    assert wrapped(headings_in(markup_of(EXPLORERS[name]()))) == snapshot


def test_the_dashboards_headings_and_its_first_question_about_a_table(snapshot):
    dashboard = hm.Dashboard()
    assert wrapped(headings_in(markup_of(dashboard))) == snapshot
    upload(dashboard, "Trial,tx_ev,tx_n,ctl_ev,ctl_n\nAsh,18,240,35,238\nBirch,45,1500,61,1480")
    assert wrapped([*headings_in(markup_of(dashboard)), dashboard.sentence]) == snapshot


def test_the_reports_outline(snapshot):
    outline = []
    for block in report_of(ANALYSES["met"]()).blocks:
        if isinstance(block, Heading):
            outline.append(f"{'#' * block.level} {block.text}")
        elif isinstance(block, Table):
            outline.append(f"{block.caption}: {' | '.join(block.columns)}")
    assert wrapped(outline) == snapshot
