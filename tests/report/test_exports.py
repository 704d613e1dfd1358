import base64
import csv
import html
import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import hmwidgets as hm
from hmwidgets.report.script import reproducing_code
from hmwidgets.report.words import numbers

from ..common import AWKWARD_NAMES, effect_table, from_z, read, visible_text

AWKWARD = hm.analyze(hm.Trials.from_estimates([0.31, 0.27, 0.22], [0.12, 0.1, 0.11], names=AWKWARD_NAMES))
CARVEDILOL = hm.datasets.carvedilol()
ANALYSES = {
    "carvedilol": hm.analyze(CARVEDILOL, weights="precision", level=0.99875),
    "what-if": hm.analyze(CARVEDILOL.with_pvalue("223", 0.256), weights=[1, 2, 3, 4, 5]),
    "awkward": AWKWARD,
    "one p-value": hm.analyze(hm.Trials.from_pvalues([0.3], names=['"""; raise SystemExit #']), "tippett"),
    "against": hm.analyze(from_z([3, -1, 40]), heterogeneity="additive", alpha="4 sigma"),
}


def texts_in(svg):
    return [
        "".join(node.itertext()) for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("}text")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_the_reports_code_reproduces_it(analysis):
    report = analysis.report()
    exec(html.unescape(re.search(r"<code>(.*)</code>", report, re.S)[1]), namespace := {})
    again = namespace["analysis"]
    assert again.z.tolist() == analysis.z.tolist()
    assert again.log_pvalue == pytest.approx(analysis.log_pvalue, rel=0, abs=0, nan_ok=True)
    assert str(again).splitlines()[0] == str(analysis).splitlines()[0]
    assert not re.search(r"\b(nan|inf)\b", re.sub(r'src="[^"]*"', "", report))


def test_the_report_is_complete_and_self_contained(tmp_path):
    trials = read("Title\nTrial,HR,Lower,Upper\nNorth,0.74,0.59,0.93\nSouth,0.81,0.67,0.98\nTotal,1,1,1")
    analysis = hm.analyze(trials)
    analysis.report(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in (*analysis.notes, *trials.reading, "0.74 (0.59 to 0.93)", "Fisher's method", "fixed-effect"):
        assert part in visible_text(report)
    assert f"hmwidgets {hm.__version__}" in report
    assert "doi:10.1111/rssc.12410" in report
    assert [address[:5] for address in re.findall(r'(?:src|href)="([^"]*)', report)] == ["data:"] * 3
    assert "<script" not in report


def test_what_if_values_are_marked_in_the_report_and_its_figures():
    report = ANALYSES["what-if"].report()
    assert "What-if, not real data" in report
    assert "223 (what-if)" in report
    assert "0.72 (0.41 to 1.27)" in visible_text(report)  # the real result of that trial
    for data in re.findall(r"base64,([^\"]*)", report):
        assert "What-if: the result of trial 223 is not the real one." in texts_in(base64.b64decode(data))


@pytest.mark.slow
def test_names_stay_text(tmp_path):
    for markup in (AWKWARD.report(), AWKWARD._repr_html_(), AWKWARD.trials._repr_html_()):
        assert "<b>" not in markup
        assert "&lt;b&gt;=Kim&lt;/b&gt;" in markup
    AWKWARD.save_figure(tmp_path / "figure.svg")
    assert set(AWKWARD_NAMES) <= {text.strip() for text in texts_in((tmp_path / "figure.svg").read_bytes())}
    AWKWARD.save_tables(tmp_path / "tables.xlsx")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert [cell.value for cell in book["Trials"]["A"]][1:] == AWKWARD_NAMES
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.rows for cell in row)
    AWKWARD.save_tables(tmp_path / "tables.csv")
    rows = list(csv.reader((tmp_path / "tables.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row[0] for row in rows[1:4]] == ["<b>=Kim</b>", "'=1+1", "$x$"]
    assert float(rows[1][rows[0].index("z")]) == pytest.approx(0.31 / 0.12)


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
@pytest.mark.parametrize("figure", ["effect", "region", "sensitivity"])
def test_figure_formats(figure, ending, start, tmp_path):
    AWKWARD.save_figure(tmp_path / f"figure.{ending}", figure=figure)
    assert (tmp_path / f"figure.{ending}").read_bytes().startswith(start)


def test_impossible_exports_say_why(tmp_path):
    with pytest.raises(ValueError, match="ending is 'jpg'"):
        AWKWARD.save_figure(tmp_path / "figure.jpg")
    with pytest.raises(ValueError, match="needs estimates"):
        ANALYSES["one p-value"].save_figure(tmp_path / "figure.svg", figure="effect")
    assert list(tmp_path.iterdir()) == []


def test_results_show_as_text_tables_and_dataframes():
    analysis = hm.analyze(CARVEDILOL)
    plan = hm.plan_next_trial(analysis)
    for result, text, column in [
        (CARVEDILOL, "0.22 (0.04 to 1.14)", "p_one_sided"),
        (analysis, "Weakest link: trial 239", "z"),
        (analysis.compare(), "0.00013", "pvalue"),
        (hm.meta_analysis(CARVEDILOL), "Q = 4.84", "tau2"),
        (hm.sensitivity(analysis), "0.271", "share"),
        (plan, numbers.probability(plan.required_pvalue), "required_pvalue"),
        (hm.simulate_null(draws=1000), "0.000625", "observed"),
    ]:
        assert text in repr(result)
        assert text in visible_text(result._repr_html_())
        assert result.to_dataframe()[column].dtype == float


def test_the_script_runs_when_texts_and_numbers_came_from_numpy():
    lower, ratio, method, use, kind, name = np.array(["lower", "HR", "stouffer", "estimates", "scale", "Ash"])
    table = "Trial,HR,Lower,Upper\nAsh,0.5,0.4,0.625"
    for trials in (
        hm.Trials.from_estimates([-0.3], [0.1], lower, measure=ratio, names=name),
        hm.Trials(names=[name], z=[2.0], benefit=lower, reported=np.False_),
        read(table, benefit=lower, measure=ratio, ci_level=np.float64(0.9)),
    ):
        analysis = hm.analyze(trials, method, use=use, accept=[kind])
        exec(reproducing_code(analysis), made := {})
        assert made["analysis"].pvalue == analysis.pvalue


def test_a_brief_gives_its_margin_in_the_verdict_and_in_the_methods_only():
    analysis = hm.analyze(effect_table("non-inferior-but-worse"), margin=1.35)
    brief = visible_text(analysis.report(appendix=False).partition("</style>")[2])
    assert (brief.count("1.35"), brief.count("35%")) == (2, 1)


def test_a_damaged_character_in_a_name_reaches_no_file(tmp_path):
    damaged = b"Z\xfcrich".decode(errors="surrogateescape")
    trials = hm.Trials.from_estimates([0.4, 0.5], [0.2, 0.2], names=[damaged, "Ash"]).named(title=damaged)
    analysis = hm.analyze(trials)
    assert "Z\ufffdrich" in analysis.report(tmp_path / "report.html")
    analysis.save_tables(tmp_path / "tables.xlsx")
    analysis.save(tmp_path / "saved.json")
    assert hm.load(tmp_path / "saved.json").trials.names == ("Z\ufffdrich", "Ash")
    with pytest.raises(hm.InputError):
        hm.analyze_outcomes({damaged: trials})
