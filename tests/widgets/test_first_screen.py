"""The first screen and the brief: what they hold, and what they hold back."""

import io
import re

import pytest

import hmwidgets as hm
from hmwidgets.cli import main
from hmwidgets.report.words import numbers

from ..common import counts, means, read, review_export, table_of_counts, visible_text
from ..data.test_files import ROWS, workbook
from .helpers import act, markup_of, saved_by, text_of, upload
from .test_composing import downloaded

MET = [(30, 200, 52, 200), (41, 310, 66, 305), (12, 90, 22, 88)]
UNSURE = "Trial,r1,n1,r2,n2\nNorth,18,240,35,238\nSouth,22,198,37,201"
CODE = "hm.analyze("  # which only a report's appendix has
RATIOS = "Trial,HR,Lower,Upper\nNorth,0.74,0.59,0.93\nSouth,0.81,0.67,0.98"


def test_the_risk_without_treatment_is_saved_undone_and_left_behind_with_its_table():
    dashboard = hm.Dashboard(read(RATIOS))
    assert "The table has none" in text_of(dashboard)
    act(dashboard, "baseline", "0,5")
    assert "Of 1,000 patients, 5 have the outcome" in text_of(dashboard)
    assert "your assumption" in text_of(dashboard)
    file = saved_by(dashboard)
    upload(dashboard, RATIOS)
    assert dashboard.state.baseline is None
    upload(dashboard, file, "analysis.json")
    assert dashboard.state.baseline == 0.005
    act(dashboard, "baseline", "")
    dashboard.state.undo()
    assert dashboard.state.baseline == 0.005


def test_an_examples_own_risk_goes_when_its_numbers_are_edited():
    dashboard = hm.Dashboard()
    assert "Packer 1996" in text_of(dashboard)
    act(dashboard, "cell/0/2", "0.28")
    assert "Packer 1996" not in text_of(dashboard)


@pytest.mark.parametrize(
    ("analysis", "lead"),
    [
        (hm.analyze(counts(MET), alpha=1e-9), "The standard is not met"),
        (hm.analyze(counts([MET[0], MET[0]])), "unconfirmed"),
        (hm.analyze(counts(MET), margin=1.5), "no claim of benefit"),
        (hm.analyze(counts(MET).with_pvalue(0, 1e-6)), "What-if"),
    ],
)
def test_the_picture_never_overrules_the_verdict(analysis, lead):
    for compact in (False, True):
        plot = hm.AbsoluteEffectPlot(analysis, compact=compact)
        assert lead in text_of(plot).partition("Of 100")[0]
        assert "hm-reserved" in markup_of(plot)
    assert "hm-reserved" not in markup_of(hm.AbsoluteEffectPlot(counts(MET)))


@pytest.mark.parametrize(("people", "without", "treated"), [(100, 52, 70), (1000, 520, 700)])
def test_the_dots_are_as_many_as_the_patients(people, without, treated):
    plot = hm.AbsoluteEffectPlot(counts([(70, 100, 52, 100)], benefit="higher"), people=people)
    dots = [
        sum(int(float(last)) - int(first) + 1 for first, last in re.findall(r"M(\d+) \d+H([\d.]+)", path))
        for path in re.findall(r'<path class="hm-\w+" d="([^"]*)"', markup_of(plot))
    ]
    assert dots == [people - treated, treated, treated - without, people - treated, treated, 0]


def test_means_get_their_own_unit_and_the_number_of_patients():
    text = text_of(hm.Dashboard(means([(12, 5, 100, 10, 5, 100), (13, 6, 150, 11, 6, 148)])))
    assert re.search(r"mean difference is about 2\.00 in the table's own unit .* among 498 patients", text)


def test_each_outcome_of_events_has_its_absolute_effect():
    outcomes = hm.analyze_outcomes(io.BytesIO(review_export(3, 3).encode()), benefit="lower")
    assert len(re.findall(r"\d+ fewer \d+ to", text_of(hm.OutcomesOverview(outcomes)))) == 2


@pytest.mark.parametrize("question", ["evidence", "effect", "fragility", "next", "rules"])
def test_a_question_shows_one_explorer_and_the_page_one_menu_for_the_standard(question):
    dashboard = hm.Dashboard(question=question)
    for name in re.findall('data-name="(picture/[a-z]+)"', markup_of(dashboard)):
        act(dashboard, name)
        assert [view.name for view in dashboard._stage.children] == [name.removeprefix("picture/")]
        assert markup_of(dashboard).count('data-name="standard"') == 1


def test_the_budget_moves_the_users_own_trials():
    dashboard = hm.Dashboard(counts(MET))
    act(dashboard, "p3", "0.4")
    assert dashboard.state.trials.hypothetical == (False, False, True)


def test_no_verdict_shows_or_downloads_while_the_table_is_in_question():
    dashboard = hm.Dashboard()
    for table in (UNSURE, "Trial,HR,SE,Mystery\nNorth,0.7,0.1,3.3\nSouth,0.8,0.1,1.7"):
        upload(dashboard, table)
        assert "Is this your table?" in text_of(dashboard)
        assert not re.search(r"meets? the|patients, \d|p = ", text_of(dashboard))
        for name in re.findall('data-name="(download/(?!analysis)[^"]+)"', markup_of(dashboard)):
            with pytest.raises(AttributeError):  # nothing was handed over
                downloaded(dashboard, name)
            assert "Say first" in text_of(dashboard)


def test_a_workbook_that_asks_for_its_sheet_shows_nothing_of_the_table_before():
    dashboard = hm.Dashboard(read(RATIOS.replace("North", "Earlier")))
    upload(dashboard, workbook(Deaths=ROWS, Strokes=ROWS[:2]), "book.xlsx")
    assert "Which sheet" in text_of(dashboard)
    assert "Earlier" not in markup_of(dashboard)


@pytest.mark.slow
def test_a_title_replaces_pasted_table_everywhere():
    dashboard = hm.Dashboard()
    upload(dashboard, RATIOS, "")
    act(dashboard, "name:title", "Our review")
    act(dashboard, "appendix")
    assert "Pasted table" not in text_of(dashboard) + downloaded(dashboard, "download/report.html").decode()


@pytest.mark.parametrize(
    ("rows", "is_ratio", "expected"),
    [
        ([[0.043, 0.012, 0.15], [12.3, 2.0, 75.0]], True, "0.04 0.01 0.15 12.30 2.00 75.00"),
        ([[0.5, 0.25, 0.996], [0.7, 0.6, 0.82]], True, "0.500 0.250 0.996 0.700 0.600 0.820"),
        (
            [[2.0, 1.0, 3.0], [20.0, -10.0, 50.0], [1.5, 0.4, 2.6]],
            False,
            "2.00 1.00 3.00 20.00 −10.00 50.00 1.50 0.40 2.60",
        ),
    ],
)
def test_a_column_has_one_number_of_decimals(rows, is_ratio, expected):
    assert [text for row in numbers.column(rows, is_ratio) for text in row] == expected.split()


def test_the_brief_has_its_parts_in_order_and_the_appendix_the_rest():
    analysis = hm.analyze(counts(MET).named(treatment="aspirin", outcome="death", author="<A. Author>"))
    parts = [
        "Author: <A. Author>",
        "show a benefit of aspirin",
        "These 3 trials meet",
        "Of 100 patients, 24",
        "favours aspirin",
        "30 / 200 52 / 200",
        "was not planned",
    ]
    brief = visible_text(analysis.report(appendix=False).partition("<main>")[2])
    assert re.search(".*".join(map(re.escape, parts)), brief)
    assert CODE not in brief


@pytest.mark.slow
@pytest.mark.parametrize("accept", [[], ["columns"]])
def test_no_report_asks_its_reader_to_check_the_table(accept):
    report = hm.analyze(read(UNSURE, benefit="lower"), accept=accept).report()
    assert CODE in report
    assert "how the table was read" in report
    assert not re.search("Check that the table|Is this (your|right)", report)


def test_the_command_writes_a_brief(tmp_path, capsys):
    (tmp_path / "t.csv").write_text(table_of_counts(MET))
    options = ["--benefit", "lower", "--baseline", "10%", "--author", "Kim", "--no-appendix", "--json"]
    assert main(["analyze", str(tmp_path / "t.csv"), *options, "--report", str(tmp_path / "r.html")]) == 0
    assert '"absolute_effect": {"baseline": 0.1,' in capsys.readouterr().out
    report = (tmp_path / "r.html").read_text("utf-8")
    assert ("Author: Kim" in report, CODE in report) == (True, False)


def test_the_box_for_the_risk_takes_its_own_advice():
    plot = hm.AbsoluteEffectPlot(baseline=0.2)
    act(plot, "baseline", "one in five")
    advice = re.search(r"such as (\S+)\.", plot._panel.refusals["baseline"].message)[1]
    act(plot, "baseline", advice)
    assert advice == f"{100 * plot.baseline:.0f}%"
