"""Tables that have an obvious reading are not refused, and a refusal says what to do next."""

import gzip
import io
import math
import re
import zipfile

import pytest

import hmwidgets as hm

from ..common import counts, read

ARMS = [(10, 100, 20, 50), (12, 90, 30, 70)]


def log_odds_ratio(a, n, c, m):
    return math.log(a / (n - a) * (m - c) / c)


def test_swapping_the_arms_takes_the_totals_along_and_is_saved(tmp_path):
    trials = counts(ARMS, swap_arms=True)
    assert trials.estimate == pytest.approx([log_odds_ratio(c, m, a, n) for a, n, c, m in ARMS])
    hm.analyze(trials).save(tmp_path / "saved.json")
    assert hm.load(tmp_path / "saved.json").trials.z == pytest.approx(trials.z)


def test_swapping_the_arms_inverts_a_reported_ratio():
    trials = read("Trial,HR,Lower,Upper\nAsh,2,1.25,3.2", swap_arms=True)
    assert trials.estimate == pytest.approx([math.log(0.5)])


def test_each_table_of_a_markdown_page_is_a_sheet():
    page = "# Results\n\n|Trial|z|\n|-|-|\n|Ash|2|\n\nAnd later:\n\n|Trial|z|\n|-|-|\n|Bay|3|\n"
    with pytest.raises(ValueError, match="Table 1 and Table 2"):
        read(page)
    assert read(page, sheet="Table 2").names == ("Bay",)


def test_outcomes_keep_their_words():
    table = "Trial,Time to progression HR,Time to progression SE,Death HR,Death SE\nAsh,0.7,0.1,0.8,0.1"
    assert list(hm.analyze_outcomes(io.StringIO(table))) == ["Time to progression", "Death"]


def test_a_full_stop_makes_no_second_outcome():
    table = "Trial,Outcome,z\nAsh,Stroke,2\nBay,Stroke.,3\nAsh,Death,1\nBay,Death,1"
    assert list(hm.analyze_outcomes(io.StringIO(table))) == ["Stroke", "Death"]


@pytest.mark.slow
def test_exactly_5000_rows_are_within_the_limit():
    rows = [f"Trial {i},Outcome {j},{1 + i / 1000}" for j in range(10) for i in range(500)]
    assert len(hm.analyze_outcomes(io.StringIO("\n".join(["Trial,Outcome,z", *rows])))) == 10


def program_file(ending):
    if ending == "rm5":
        return b'<?xml version="1.0"?>\n<COCHRANE_REVIEW ID="1"></COCHRANE_REVIEW>'
    if ending == "rda":
        return gzip.compress(b"RDX3\nX\n")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("analyses.json", "{}")
        archive.writestr("manifest.json", '{"jaspArchiveVersion": "4"}')
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("ending", "advice"), [("rm5", "Export"), ("rda", "write.csv"), ("jasp", "Export Data")]
)
def test_a_programs_own_file_says_how_to_export(ending, advice, tmp_path):
    (path := tmp_path / f"trials.{ending}").write_bytes(program_file(ending))
    with pytest.raises(ValueError, match=advice):
        hm.read_trials(path)


def test_counts_are_not_told_to_use_the_measure_that_failed():
    with pytest.raises(ValueError, match="measure='OR'") as refusal:
        counts(ARMS, measure="HR")
    assert not re.search("measure=.HR", str(refusal.value))
