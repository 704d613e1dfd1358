"""In every format, a table gives the trials that a person sees or names the cell. No row is lost."""

import docx
import numpy as np
import odfdo
import openpyxl
import pytest
import xlwt
from openpyxl.styles import Font

import hmwidgets as hm

from ..common import kinds_of, read
from .test_formats import saved

HEADER = ["Trial", "MD", "SE"]
NAMES = ["Ash", "Bay", "Cove", "Dale"]


def as_xlsx(rows, at, look):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    cell = book.active.cell(at[0] + 1, at[1] + 1)
    cell.font = Font(
        strike=look == "struck", b=look == "bold", name="Symbol" if look == "symbol" else "Arial"
    )
    return saved(book)


def as_xls(rows, at, look):
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    font = {"struck": "struck_out on", "bold": "bold on", "symbol": "name Symbol"}.get(look, "name Arial")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, xlwt.easyxf(f"font: {font}" if (i, j) == at else ""))
    return saved(book)


def as_ods(rows, at, look):
    document, table = odfdo.Document("spreadsheet"), odfdo.Table("Data")
    style = odfdo.Style("table-cell", name="own")
    properties = {
        "struck": {"style:text-line-through-style": "solid"},
        "bold": {"fo:font-weight": "bold"},
        "symbol": {"style:font-name": "Symbol"},
    }
    style.set_properties(properties.get(look, {"style:font-name": "Arial"}), area="text")
    document.insert_style(style, automatic=True)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            table.set_cell((j, i), odfdo.Cell(cell, style="own" if (i, j) == at else None))
    document.body.clear()
    document.body.append(table)
    return saved(document)


def as_docx(rows, at, look):
    table = (document := docx.Document()).add_table(len(rows), len(rows[0]))
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            font = table.cell(i, j).paragraphs[0].add_run(cell).font
            if (i, j) == at:
                font.strike, font.bold = look == "struck", look == "bold"
                font.name = "Symbol" if look == "symbol" else "Arial"
    return saved(document)


def as_markdown(rows, at, look):
    marks = {"struck": "~~", "bold": "**"}.get(look, "")
    cells = [[cell.replace("\n", "<br>").replace("\uf02d", "−") for cell in row] for row in rows]
    cells[at[0]][at[1]] = marks + cells[at[0]][at[1]] + marks
    return "\n".join(f"| {' | '.join(row)} |" for row in [cells[0], ["---"] * 3, *cells[1:]])


@pytest.mark.slow
@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods, as_docx, as_markdown])
@pytest.mark.parametrize("look", ["bold", "symbol", "line ends", "struck", "two lines"])
@pytest.mark.parametrize("seed", range(3))
def test_a_decorated_cell_is_read_as_it_shows_or_named(write, look, seed):
    rng = np.random.default_rng(seed)
    values = np.column_stack([-rng.integers(100, 999, 4), rng.integers(100, 300, 4)])
    rows = [HEADER, *([name, *map(str, pair)] for name, pair in zip(NAMES, values, strict=True))]
    row, column = int(rng.integers(1, 5)), 1 if look == "symbol" else int(rng.integers(1, 3))
    cell = rows[row][column]
    texts = {"symbol": cell.replace("-", "\uf02d"), "line ends": f"{cell}\n", "two lines": f"{cell}\n115"}
    rows[row][column] = texts.get(look, cell)
    content = write(rows, (row, column), look)
    if look in ("struck", "two lines"):
        with pytest.raises(ValueError, match=f"{NAMES[row - 1]}, column '{HEADER[column]}'"):
            read(content, benefit="lower")
    else:
        assert read(content, benefit="lower").z == pytest.approx(-values[:, 0] / values[:, 1])


@pytest.mark.parametrize("seed", range(40))
def test_trials_headings_and_rows_left_out_add_up_to_the_table(seed):
    rng = np.random.default_rng(seed)
    trials = [f"{name},{rng.uniform(1, 3):.2f},{rng.uniform(0.5, 1):.2f}" for name in NAMES]
    others = [
        "TOTAL,-4,0.9",
        "Overall,2,0.35",
        "Elm,,",
        "Fir,NR,NR",
        "Later studies,,",
        "Fisher,2,0.4",
        "Gum,1,1",
    ]
    lines = list(rng.permutation([*trials, *rng.choice(others, rng.integers(1, 6), replace=False)]))
    exclude = ["Gum"] if "Gum,1,1" in lines else []
    found = read("\n".join([",".join(HEADER), *lines]), benefit="higher", exclude=exclude)
    left_out = [trial.name for trial in hm.analyze(found).left_out]
    assert not set(found.names) & set(left_out)
    for name in (line.partition(",")[0] for line in lines):
        assert name in (*found.names, *left_out) or name in " ".join(found.notes)
    assert set(NAMES) <= set(found.names)
    assert ("TOTAL,-4,0.9" in lines) == ("TOTAL" in left_out)


@pytest.mark.parametrize(
    ("remark", "is_doubted"), [("Stopped early for benefit", True), ("Not stopped early", False)]
)
def test_a_remark_that_a_trial_stopped_early(remark, is_doubted):
    trials = read(f"Trial,MD,SE,Notes\nAsh,2,1,{remark}\nBay,3,1,", benefit="higher")
    assert ("interim" in kinds_of(trials)) == is_doubted
