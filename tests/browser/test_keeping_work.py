"""Stopping for the day, and sending the answer to a colleague."""

import re

from playwright.sync_api import expect

from ..widgets.test_saving import book
from ..widgets.test_work import OUTCOMES, RATIOS
from .test_coming_back import WITNESS, seen


def copied_link(sender):
    """With the sender's trials, as the button puts it on the clipboard."""
    sender.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    sender.open_drawer("Report or save")
    sender.control("with_data").check()
    expect(sender.page.get_by_label("Link to this answer")).to_have_value(re.compile("data="))
    sender.page.locator(".hm-files").get_by_role("button", name="Copy link").click()
    return sender.page.wait_for_function("navigator.clipboard.readText()").json_value()


def test_two_corrected_sheets_and_a_wrong_cell_come_back_from_a_file(app):
    first = app()
    first.upload(book(Adults=RATIOS, Children=RATIOS.replace("North", "East")), "trials.xlsx")
    first.choose("sheet", "Adults")
    first.unfold()
    first.type("cell/0/1", "0.75")
    first.type("margin", "1.2")
    first.choose("sheet", "Children")
    first.unfold()
    first.type("cell/0/1", "0.73")
    first.type("cell/1/1", "0.8x")
    saved = first.download("Save the analysis")

    second = app()
    second.upload(saved, "saved.json")
    expect(second.control("cell/1/1")).to_have_value("0.8x")
    expect(second.control("cell/0/1")).to_have_value("0.73")
    expect(second.page.locator(".hm-ticker")).to_contain_text("No verdict yet")
    second.type("cell/1/1", "0.81")
    expect(second.verdict).to_contain_text("These 2 trials meet")
    second.choose("sheet", "Adults")
    expect(second.control("cell/0/1")).to_have_value("0.75")
    expect(second.verdict).to_contain_text("non-inferiority")


def test_a_link_opens_on_the_senders_answer_and_shows_no_other_first(app, visit):
    sender = app()
    sender.upload(OUTCOMES)
    sender.click("Stroke")
    sender.ask("How fragile")
    link = copied_link(sender)

    receiver = visit("about:blank", ready=None)
    receiver.page.add_init_script(WITNESS)
    receiver.page.goto(link)
    expect(receiver.verdict).to_contain_text("“Stroke” is one of 2 outcomes", timeout=90_000)
    receiver.expect_explorer("sensitivity")
    assert not any("5 trials" in text for text in seen(receiver))


def test_a_shared_explorer_leads_to_the_dashboard_on_its_trials(app, visit):
    sender = app()
    sender.upload(RATIOS)
    expect(sender.verdict).to_contain_text("2 trials")
    sender.unfold("Download or share")
    sender.page.locator(".hm-stage [data-name=with_data]").check()
    field = sender.page.get_by_label("Link to this picture")
    expect(field).to_have_value(re.compile("data="))

    receiver = visit(field.input_value())
    receiver.ignored += ["api/kernels", "api/shutdown"]
    receiver.page.get_by_role("link", name="To the dashboard").click()
    expect(receiver.verdict).to_contain_text("p = 0.00022", timeout=90_000)
