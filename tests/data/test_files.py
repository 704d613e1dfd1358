"""The same two trials, as files are really saved."""

import io
import math
import re
import zipfile
from statistics import NormalDist

import openpyxl
import pandas as pd
import pytest

import hmwidgets as hm

from ..common import read

Z95 = NormalDist().inv_cdf(0.975)
Z = [
    -math.log(hr) * 2 * Z95 / math.log(high / low)
    for hr, low, high in [(0.74, 0.59, 0.93), (0.81, 0.67, 0.98)]
]
CLEAN = "Trial,HR,Lower,Upper\nZürich,0.74,0.59,0.93\nMálaga,0.81,0.67,0.98\n"
ROWS = [["Trial", "HR", "Lower", "Upper"], ["Zürich", 0.74, 0.59, 0.93], ["Málaga", 0.81, 0.67, 0.98]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
SAVED = {
    **{encoding: CLEAN.encode(encoding) for encoding in ENCODINGS},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": CLEAN.replace(",", "    "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'Trial,HR,Lower,Upper\nZürich,"0,74","0,59","0,93"\nMálaga,"0,81","0,67","0,98"',
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Table 2. Hazard ratio, by trial\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "upper case": CLEAN.replace("Trial,HR,Lower,Upper", "TRIAL,hr,LOWER,upper"),
    "footnotes": CLEAN.replace("0.74", "0.74*").replace("0.81", "0.81¹").replace("HR", "HRᵃ")
    + "* Adjusted for age",
    "pooled rows": CLEAN + "Total (95% CI),0.78,0.67,0.9\nRandom effects model,0.78,0.6,0.95\nOverall*,1,1,1",
    "markdown": (
        "| Trial | HR | Lower | Upper |\n|---|--:|---|---|\n| Zürich | .74 | .59 | .93 |\n| Málaga | .81 | "
        ".67 | .98 |"
    ),
    "fenced": f"```csv\n{CLEAN}```",
    "row names": '"Trial" "HR" "Lower" "Upper"\n"1" "Zürich" 0.74 0.59 0.93\n"2" "Málaga" 0.81 0.67 0.98',
    "scientific": CLEAN.replace("0.74", "7.4E-01").replace("0.81", "8.1×10⁻¹"),
    "xlsx": workbook(Data=[["Mortality"], [], *ROWS], Remarks=[["Written on Monday"]]),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_same_trials(content):
    trials = read(content)
    assert trials.names == ("Zürich", "Málaga")
    assert trials.z == pytest.approx(Z, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Исследование Москва", "cp1251"), ("東京の臨床試験", "cp932")]
)
def test_other_alphabets(name, encoding):
    trials = read(CLEAN.replace("Zürich", name).replace("á", "a").encode(encoding))
    assert trials.names[0] == name
    assert encoding in trials.notes[0]


@pytest.mark.parametrize("name", ["Lefèvre", "Peña", "Sørensen", "Groß", "O’Brien"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_one_accented_name(name, encoding):
    trials = read(CLEAN.replace("Zürich", name).replace("á", "a").encode(encoding))
    assert trials.names[0] == name
    assert len(trials.notes) == (encoding != "utf-8")


def test_utf8_is_not_mistaken_in_a_table_that_is_mostly_signs():
    rows = "".join(
        f"{name}\t−0·5{digit} (−0·8{digit} to −0·2{digit})\n" for digit, name in enumerate("ABCDEFG")
    )
    assert read(f"Trial\tMD (95% CI)\n{rows}").estimate[0] == -0.5


def test_a_damaged_byte_leaves_the_numbers_and_has_the_guess_named():
    trials = read(CLEAN.encode() + b"* \xe9")
    assert trials.z == pytest.approx(Z, rel=1e-12)
    assert re.search("cp125.", trials.notes[0])


def test_a_markdown_page_says_that_its_encoding_was_guessed():
    page = "| Trial | HR | Lower | Upper |\n|---|---|---|---|\n| Zürich | 0.8 | 0.7 | 0.9 |\n"
    trials = read(page.encode("cp1252"))
    assert trials.names == ("Zürich",)
    assert "cp1252" in trials.notes[0]


RAISED_DOTS = "Trial,HR,Lower,Upper\nAsh,0·80,0·70,0·91\nElm,0·75,0·60,0·94\n"


@pytest.mark.parametrize("content", [RAISED_DOTS.encode() + b"* \xe9", RAISED_DOTS.encode("mac_roman")])
def test_numbers_that_a_wrong_encoding_garbles_are_refused_with_that_guess_named(content):
    with pytest.raises(hm.InputError, match=r"cp\d+"):
        read(content)


def test_a_stated_encoding_wins():
    assert read(CLEAN.replace("Zürich", "Łódź").encode("cp1250"), encoding="cp1250").names[0] == "Łódź"


@pytest.mark.parametrize(
    "cell",
    [
        "0·74 (0·59–0·93)",
        "0.74 [0.59, 0.93]",
        "0.74 (0.59,0.93)",
        "0,74 (0,59, 0,93)",
        "0,74 (0,59;0,93)",
        "0.74(0.59 -0.93)",
        "HR 0.74; 95% CI, 0.59 to 0.93; P=0.01",
        "0.74, 95% CI: 0.59—0.93",
        "0.74† (0.59-0.93)a",
    ],
)
def test_journal_cells(cell):
    assert read(f"Trial\tHR (95% CI)\nA\t{cell}").z == pytest.approx(Z[:1], rel=1e-12)


@pytest.mark.parametrize("cell", ["−0.52 [−0.87, −0.17]", "-0.52 (-0.87--0.17)", "–0·52 (–0·87 to –0·17)"])
def test_negative_journal_cells(cell):
    assert read(f"Trial\tMD\nA\t{cell}").z == pytest.approx([-0.52 / 0.35 * Z95])


def test_limits_that_can_be_read_two_ways_are_refused():
    with pytest.raises(ValueError, match="not clearly two limits"):
        read("Trial\tMD\nA\t-0.52 (-0.87 -0.17)")


@pytest.mark.parametrize(
    ("cells", "options", "estimate"),
    [
        ("1,234.5;100", {}, 1234.5),
        ("1.234,5;100", {}, 1234.5),
        ("1 234,5;100", {}, 1234.5),
        ("1'234.5;100", {}, 1234.5),
        ("1,234;100.5", {}, 1234),
        ("1,234;0,5", {}, 1.234),
        ("1.234;100,5", {}, 1234),
        ("1.234;100", {}, 1.234),
        ("1,234;100", {"decimal": "."}, 1234),
        ("1,234;100", {"decimal": ","}, 1.234),
    ],
)
def test_thousands_separators(cells, options, estimate):
    assert read(f"Trial;MD;SE\nA;{cells}", **options).estimate.tolist() == [estimate]


def test_an_open_decimal_mark_is_asked_for():
    with pytest.raises(ValueError, match=r"Is 1,234 about 1.*decimal="):
        read("Trial;MD;SE\nA;1,234;100")


def test_a_stored_number_is_never_taken_for_thousands():
    assert read(workbook(A=[["Trial", "MD", "SE"], ["A", 1.234, "0,5"]])).estimate.tolist() == [1.234]


def test_a_choice_of_sheets():
    content = workbook(Deaths=ROWS, Strokes=ROWS[:2])
    with pytest.raises(ValueError, match=r"Which sheet.*Deaths and Strokes"):
        read(content)
    assert len(read(content, sheet="strokes")) == 1
    with pytest.raises(ValueError, match="no sheet 'Other'"):
        read(content, sheet="Other")


def test_paths_text_files_and_dataframes(tmp_path):
    (path := tmp_path / "trials.csv").write_text(CLEAN, encoding="utf-8")
    frame = pd.read_csv(path)
    for table in (path, str(path), io.StringIO(CLEAN), frame, frame.set_index("Trial")):
        trials = hm.read_trials(table)
        assert (trials.names, trials.z.tolist()) == (("Zürich", "Málaga"), pytest.approx(Z))


def zipped(size):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * size)
    return buffer.getvalue()


REFUSED = {
    "5 MB": b"Trial,z\n" + b"A,1\n" * 1_400_000,
    "1,001 trials.*at most 1,000": "Trial,z\n" + "A,1\n" * 1001,
    "200 columns": "Trial,z" + ",x" * 300 + "\nA,1",
    "unpacks to more": zipped(31 * 2**20),
    "not a readable Excel workbook": zipped(10),
    r"old \(.xls\)": b"\xd0\xcf\x11\xe0" + bytes(100),
    "not a text table": b"\x89PNG\r\n\x1a\n\x01\x02\x03" + bytes(range(1, 200)),
    "empty": " \n\n",
    "holds no trials": "Trial,HR,Lower,Upper\n",
    "quotation mark": 'Trial,z\n"A,1\nB,2\nC,3\nD,4\n',
}


@pytest.mark.parametrize(("message", "content"), REFUSED.items(), ids=REFUSED)
def test_refusals(message, content):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_thousand_trials_out_of_a_longer_table():
    rows = "".join(f"T{i},{i % 3},2\n" for i in range(3000))
    assert len(read("Trial,Outcome,z\n" + rows, where={"outcome": 1})) == 1000


def test_an_address_is_not_fetched():
    with pytest.raises(ValueError, match="cannot be opened"):
        hm.read_trials("http://127.0.0.1:1/trials.csv")


def test_the_dashboard_mends_a_file_name_that_an_ascii_locale_left_undecoded():
    dashboard = hm.Dashboard()
    dashboard._loader._loader.load(CLEAN.encode(), "Zürich.csv".encode().decode("ascii", "surrogateescape"))
    assert dashboard.state.trials.title == "Zürich.csv"
