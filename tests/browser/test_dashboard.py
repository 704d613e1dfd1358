import io
import json

import openpyxl
from playwright.sync_api import expect

from ..common import AWKWARD_NAMES, TESTS
from ..data.test_files import ROWS, workbook
from .harness import dashboard_server

TWO = "Trial,One-sided p\nNorth,0.026\nSouth,0.001"


def test_it_opens_on_the_answer_and_follows_its_settings(server, visit):
    page = visit(server.url)
    expect(page.verdict).to_be_in_viewport(ratio=1)
    for words in ("5 trials meet the two-trials standard", "p = 0.00048", "0.000625", "0.34 to 0.75"):
        expect(page.verdict).to_contain_text(words)
    expect(page.says).to_contain_text("The costliest is trial 239")
    page.unfold("Standard")
    page.choose("weights", "By precision")
    expect(page.verdict).to_contain_text("p = 0.00034")
    expect(page.page.locator(".hm-data .hm-forest")).to_contain_text("0.21 to 0.74")
    page.control("alpha:slider").press("Home")
    expect(page.page.get_by_role("status").filter(has_text="do not meet")).to_be_visible()
    page.type("alpha", "1/1600")
    page.regions().drag(0, 0, 0.1, 0.9)
    expect(page.verdict).to_contain_text("What-if, not real data")
    page.click("Restore the real data")
    page.choose("benefit", "A higher hazard ratio")
    expect(page.verdict).to_contain_text("p > 0.03125")
    page.choose("example", "RESPIRE: 14-day regimen")
    expect(page.verdict).to_contain_text("p = 0.013")


def test_upload_edit_and_take_away(app):
    visit = app()
    visit.upload(TWO)
    expect(visit.verdict).to_contain_text("p = 0.00025")
    visit.page.get_by_text("Edit the table").click()
    visit.type("cell/1/1", "0,o24")
    expect(visit.verdict).to_contain_text("South, column 'One-sided p': '0,o24' is not a number")
    expect(visit.page.locator(".hm-says, .hm-table")).to_have_count(0)
    visit.type("cell/1/1", "0.024")
    visit.type("cell/0/1", "0.024")
    expect(visit.verdict).to_contain_text("p = 0.0013")
    visit.click("Add a trial")
    visit.type("cell/2/1", "0.9")
    expect(visit.verdict).to_contain_text("p > 0.125")
    visit.page.get_by_label("Include row 4").uncheck()
    visit.page.get_by_text("1 row left out").click()
    expect(visit.page.get_by_text("Left out by choice: Trial 3.")).to_be_visible()
    saved = visit.download("Save the analysis")
    visit.click("Leave out row 2")
    expect(visit.verdict).to_contain_text("single trial")
    # Typed, never confirmed with Enter: the click on the button must still take it along.
    visit.control("cell/1/0").fill("Latest")
    assert b"Latest" in visit.download("Download the report")
    visit.upload(saved, "analysis.json")
    expect(visit.verdict).to_contain_text("p = 0.0013")
    expect(visit.page.get_by_label("Include row 4")).not_to_be_checked()


def test_questions_are_asked_on_the_page(app):
    visit = app()
    visit.open_drawer("Open or paste")
    visit.page.get_by_label("Pasted table").fill(
        "Trial\tOutcome\tp\nA\tDeath\t0.01\nB\tDeath\t0.01\nA\tStroke\t0.4"
    )
    visit.click("Read this table")
    visit.click("show the whole table")
    expect(visit.verdict).to_contain_text("several outcomes")
    visit.choose("where:Outcome", "Death")
    expect(visit.verdict).to_contain_text("one-sided or two-sided")
    visit.choose("sided", "One-sided")
    expect(visit.verdict).to_contain_text("p = 0.00025")
    visit.upload(workbook(Deaths=ROWS, Strokes=ROWS[:2]), "book.xlsx")
    expect(visit.verdict).to_contain_text("Which sheet")
    visit.choose("sheet", "Deaths")
    expect(visit.row("Málaga")).to_contain_text("0.81 (0.67 to 0.98)")


def test_names_stay_text_on_the_page_and_in_downloads(app):
    visit = app()
    visit.upload("Trial,MD,SE\n" + "".join(f"{name},2,1\n" for name in AWKWARD_NAMES))
    visit.click("A higher score")
    expect(visit.page.locator(".hm-data tbody th")).to_have_text(AWKWARD_NAMES)
    visit.ask("How fragile")
    for name in AWKWARD_NAMES:
        expect(visit.page.locator(".hm-chart text").get_by_text(name, exact=True)).to_have_count(1)
    expect(visit.page.locator(".hm b, .hm mjx-container")).to_have_count(0)
    book = openpyxl.load_workbook(io.BytesIO(visit.download("Tables as XLSX")))
    assert [(cell.value, cell.data_type) for cell in book["Trials"]["A"][1:]] == [
        (n, "s") for n in AWKWARD_NAMES
    ]
    assert b"'=1+1" in visit.download("Tables as CSV")
    assert ">$x$\u00a0" in visit.download("function and forest plot as SVG").decode()
    assert visit.download("Rejection regions as PNG").startswith(b"\x89PNG")
    assert visit.download("Tipping points as PDF").startswith(b"%PDF")
    assert json.loads(visit.download("Save the analysis"))["trials"]["names"] == AWKWARD_NAMES


def test_limits_leave_the_page_alive(app, tmp_path):
    visit = app()
    (tmp_path / "huge.csv").write_bytes(b"A,1\n" * (50 * 2**18))
    visit.control("upload").set_input_files(tmp_path / "huge.csv")
    expect(visit.page.get_by_role("alert").filter(has_text="limit of 5 MB")).to_be_visible()
    visit.upload("Trial,z\n" + "A,1\n" * 1001)
    expect(visit.verdict).to_contain_text("at most 1,000")
    visit.upload("Trial,z,Remark\n" + "".join(f"T{i},1,{'x' * 4000}\n" for i in range(1000)))
    visit.click("A higher value")
    expect(visit.verdict).to_contain_text("These 1,000 trials meet")


def test_the_command_starts_on_a_file(visit):
    with dashboard_server(
        TESTS / "data/typed/p_of_unknown_sides.csv", "--alpha", "0.01", "--preheat", 0
    ) as server:
        page = visit(server.url)
        expect(page.verdict).to_contain_text("one-sided or two-sided")
        page.choose("sided", "One-sided")
        expect(page.verdict).to_contain_text("p = 0.005, within the threshold of 0.01")


def test_doubts_are_settled_on_the_page(app):
    visit = app()
    visit.upload((TESTS / "data/exports-and-layouts/shared-control.csv").read_bytes())
    expect(visit.page.locator('[data-name^="answer/benefit/"]')).to_have_count(2)
    expect(visit.page.locator(".hm-chart, .hm-table")).to_have_count(0)
    visit.click("Fewer events on treatment")
    expect(visit.verdict).to_contain_text("Larch 10 mg and Larch 20 mg")
    expect(visit.page.locator(".hm-met, .hm-unmet")).to_have_count(0)
    visit.click("They share no patients")
    expect(visit.page.locator(".hm-met").first).to_be_visible()
    visit.upload((TESTS / "data/exports-and-layouts/filtered-rows.xlsx").read_bytes(), "filtered.xlsx")
    expect(visit.verdict).to_contain_text("Pilot A and Pilot B")
    visit.click("Leave them out")
    expect(visit.verdict).to_contain_text("These 2 trials do not meet")
