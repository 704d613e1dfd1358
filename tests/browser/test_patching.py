"""A panel that is patched in place ends as the browser would have drawn it afresh."""

import random
import re
from importlib.resources import files

import pytest

import hmwidgets as hm
from hmwidgets.widgets.explorers.listing import EXPLORERS
from hmwidgets.widgets.kit.views.frame import frame_of

from .pages import table_of

PATCH = files("hmwidgets.widgets.kit.browser").joinpath("patch.js").read_text(encoding="utf-8")
FIRST_DIFFERENCE = """(versions) => {
    const [root, afresh] = [document.createElement("div"), document.createElement("div")];
    const paint = painter(root);
    for (const html of versions) {
        paint(html);
        afresh.innerHTML = html;
        for (const one of [root, afresh])
            for (const fold of one.querySelectorAll("details")) fold.open = false;
        if (!root.isEqualNode(afresh)) return [root.innerHTML, afresh.innerHTML];
    }
    return ["", ""];
}"""
MARKUP_AS_NAMES = 'trial,hr,lower,upper\n</td><!--,0.5,0.3,0.83\n"a ""b"" /> &lt;",0.6,0.4,0.9\n'


def versions_of_each_panel(dashboard, views):
    """After random slider steps, with the real data restored in between."""
    rng, found = random.Random(1), {}
    panels = [frame_of(view).panel for view in (dashboard, *dashboard._parts, *views)]
    for view in views:
        panel = frame_of(view).panel
        sliders = [name for name in panel.actions if name.endswith(":slider")]
        for name in [*rng.choices(sliders, k=3 * bool(sliders)), "restore"]:
            last = re.search(f'data-name="{name}" min="0" max="([0-9]+)"', panel.html)
            panel.act(name, rng.randint(0, int(last[1])) if last else True)
            for each in panels:
                found.setdefault(each, []).append(each.html)
    return list(found.values())


@pytest.mark.parametrize("table", [None, table_of(30), MARKUP_AS_NAMES], ids=["example", "many", "markup"])
def test_every_panel_equals_its_markup_after_any_change(visit, table, tmp_path):
    dashboard = hm.Dashboard()
    if table:
        (path := tmp_path / "trials.csv").write_text(table, encoding="utf-8")
        dashboard.load(path)
    views = [kind(state=dashboard.state, _in_app=True) for kind in EXPLORERS.values()]
    page = visit("about:blank", ready=None).page
    page.add_script_tag(content=PATCH)
    histories = versions_of_each_panel(dashboard, views)
    assert sum(len(set(versions)) for versions in histories) > 3 * len(views)
    for versions in histories:
        patched, afresh = page.evaluate(FIRST_DIFFERENCE, versions)
        assert patched.split("<") == afresh.split("<")
    for view in (*views, dashboard):
        view.close()


def test_a_new_number_needs_no_parser_and_leaves_the_focus(visit):
    page = visit("about:blank", ready=None).page
    page.add_script_tag(content=PATCH)
    before, after = (f'<div><p>{p}</p><label>Name <input data-name="a"></label></div>' for p in (0.1, 0.2))
    page.evaluate("html => (window.paint = painter(document.body))(html)", before)
    page.get_by_label("Name").fill("typed")
    page.evaluate("Range.prototype.createContextualFragment = undefined")  # any parsing now throws
    page.evaluate("html => paint(html)", after)
    assert page.evaluate("[document.body.innerText, document.activeElement.value]") == [
        "0.2\n\nName ",
        "typed",
    ]


def test_a_part_that_waits_keeps_its_content_and_then_follows(visit):
    page = visit("about:blank", ready=None).page
    page.add_script_tag(content=PATCH)
    page.evaluate("void (window.paint = painter(document.body))")

    def texts_after(html):
        page.evaluate("html => paint(html)", html)
        return page.locator("p").all_inner_texts()

    assert texts_after('<p>1</p><div data-part="a"><p>old</p><p>older</p></div>') == ["1", "old", "older"]
    assert texts_after('<p>2</p><div data-part="a" data-waits=""></div>') == ["2", "old", "older"]
    assert texts_after('<p>3</p><div data-part="a" data-waits=""></div>') == ["3", "old", "older"]
    assert texts_after('<p>3</p><div data-part="a"><p>new</p></div>') == ["3", "new"]
    assert texts_after('<p>4</p><div data-part="b" data-waits=""></div>') == ["4"]  # not another part's


def test_a_translated_sentence_keeps_no_old_number(visit):
    """A browser's translation wraps each text, and puts the words in its own order."""
    page = visit("about:blank", ready=None).page
    page.add_script_tag(content=PATCH)
    before, after = (f"<p><dfn>One-sided</dfn> p is {p}</p>" for p in (0.1, 0.2))
    page.evaluate("html => (window.paint = painter(document.body))(html)", before)
    translated = "<font>p vaut 0.1 </font><dfn><font>en unilatéral</font></dfn>"
    page.locator("p").evaluate("(sentence, html) => (sentence.innerHTML = html)", translated)
    page.evaluate("html => paint(html)", after)
    assert page.inner_text("body") == "One-sided p is 0.2"
