import collections
import csv
import io
import re

import numpy as np
import pytest
from scipy.stats import combine_pvalues, norm

import hmwidgets as hm
from hmwidgets.cli import main

from ..common import visible_text
from ..widgets.helpers import text_of

ALPHA = 0.025**2


def pack(folder, *flags):
    assert main(["homework", str(folder), *flags]) == 0
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.rglob("*.*"))}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("pack"), "--students", "30", "--seed", "1")


def by_hand(table):
    """What a student gets who follows the sheet."""
    ratio, lower, upper = np.array([row[1:] for row in csv.reader(table.splitlines()[1:])], dtype=float).T
    z = -np.log(ratio) / (np.log(upper / lower) / 3.92)
    total = np.sum(z**-2)
    return z, total, norm.sf(len(z) / total**0.5) / 2 ** (len(z) - 1), combine_pvalues(norm.sf(z)).pvalue


@pytest.mark.slow
def test_the_key_holds_what_each_student_gets_by_hand(files):
    sections = [visible_text(part) for part in files["key.html"].split("<h2>")[1:]]
    assert len(sections) == 30
    for number, section in enumerate(sections, 1):
        z, total, harmonic, fisher = by_hand(files[f"student-{number:02}.csv"])
        assert section.startswith(f"Student {number} ")
        assert float(re.search(r"add up to (\S+)\. ", section)[1]) == pytest.approx(total, abs=0.0006)
        assert f"The standard is {'met' if harmonic <= ALPHA else 'not met'}." in section
        assert f": {'met' if fisher <= ALPHA else 'not met'}. The" in section
        assert f"own: {', '.join('ABCD'[i] for i in np.flatnonzero(z > 1.96)) or 'none'}." in section
        assert f"Trial {'ABCD'[z.argmin()]} is the weakest" in section
        left = (len(z) / norm.isf(ALPHA * 2 ** (len(z) - 1))) ** 2 - total + z.min() ** -2
        needed = re.search(r"= ([\d.]+), which is p ≤", section)
        assert float(needed[1]) == pytest.approx(left**-0.5, abs=0.006) if left > 0 else not needed


def test_tables_differ_verdicts_vary_and_none_is_borderline(files):
    tables = [text for name, text in files.items() if name.endswith(".csv")]
    assert len(set(tables)) == 30
    pvalues = np.array([by_hand(table)[2:] for table in tables])
    assert np.all((pvalues < ALPHA / 1.99) | (pvalues > ALPHA * 1.99))
    verdicts = collections.Counter(map(tuple, pvalues <= ALPHA))
    assert len(verdicts) == 3
    assert min(verdicts.values()) >= 7


def test_a_sheet_shows_its_table_and_no_answer_and_the_dashboard_reads_that_table(files):
    for number in range(1, 9):
        table, sheet = files[f"student-{number:02}.csv"], visible_text(files[f"student-{number:02}.html"])
        assert all(line.replace(",", " ") in sheet for line in table.splitlines())
        assert "not met" not in sheet
        assert "seed" not in sheet
        analysis = hm.analyze(hm.read_trials(io.StringIO(table), benefit="lower"))
        assert not analysis.doubts
        assert analysis.pvalue == pytest.approx(by_hand(table)[2], rel=0.002)


def test_a_seed_gives_the_same_students_the_same_tables(files, tmp_path):
    assert pack(tmp_path / "a", "--students", "3", "--seed", "1")["student-03.csv"] == files["student-03.csv"]
    assert pack(tmp_path / "b", "--students", "3", "--seed", "2")["student-03.csv"] != files["student-03.csv"]


def test_an_old_pack_is_not_overwritten_and_a_bad_number_is_refused(tmp_path, capsys):
    before = pack(tmp_path, "--students", "1")
    for flags, cause in (
        (["--seed", "4"], "already there"),
        (["--students", "0"], "1 to 500"),
        (["--seed=-1"], "0 or more"),
    ):
        assert main(["homework", str(tmp_path), *flags]) == 2
        assert cause in capsys.readouterr().err
    assert (tmp_path / "key.html").read_text(encoding="utf-8") == before["key.html"]


@pytest.mark.slow
def test_the_keys_tipping_points_succeed_and_the_dashboard_shows_what_the_sheet_says(files):
    sections = [visible_text(part) for part in files["key.html"].split("<h2>")[1:]]
    tried = 0
    for number, section in enumerate(sections, 1):
        table = files[f"student-{number:02}.csv"]
        (z, total, *_), trials = by_hand(table), hm.read_trials(io.StringIO(table), benefit="lower")
        if found := re.search(r"= ([\d.]+), which is p ≤ (\S+)\. ", section):
            tried += 1
            for p in (norm.sf(float(found[1])), float(found[2])):
                assert hm.analyze(trials.with_pvalue(int(z.argmin()), p)).success
        if number <= 3:
            text = text_of(hm.Dashboard(trials))
            assert all(f"{score:.2f}" in text for score in trials.z)
            assert float(re.search(r"X² = (\d+\.\d+)", text)[1]) == pytest.approx(
                len(z) ** 2 / total, abs=0.01
            )
            sheet = visible_text(files[f"student-{number:02}.html"])
            assert all(place in text for place in re.findall("“(.*?)”", sheet))
            assert f"TRUE) is {norm.sf(4.21):.6f}" in sheet
    assert tried > 15
