"""Notebook 7, used as a teacher and as an ipywidgets programmer would."""

import json
import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from .harness import fetch, jupyter_server, wait_until

COUNT = "print('open:', len(ipywidgets.widgets.widget._instances))"
OWN_MARK = """import bqplot
plot = hm.PValueFunctionPlot(hm.datasets.carvedilol(), parts=["plot"])
figure = plot.figures[0]
figure.title = "My own title"
scales = {"x": figure.scale_x, "y": figure.scale_y}
figure.marks = [*figure.marks, bqplot.Scatter(x=[0.5], y=[0.01], colors=["magenta"], scales=scales)]
figure.marks = [*figure.marks, bqplot.Label(x=[0.5], y=[0.001], text=["Faint"], opacities=[0.4])]
plot"""


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    with jupyter_server(root := tmp_path_factory.mktemp("notebook7")) as server:
        server.root = root
        yield server


class Notebook:
    def __init__(self, jupyter, visit, name, cells=None):
        self.path = jupyter.root / f"{name}.ipynb"
        if cells:
            sources = ["import ipywidgets\nimport hmwidgets as hm", *cells]
            notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, self.path)
        self.visit = visit(f"{jupyter.url}notebooks/{name}.ipynb?token=secret", ready=".jp-Cell", height=3000)
        self.page = self.visit.page
        self.visit.ignored += ["(reading 'schema')"]  # Notebook's own, as it loads its settings
        self.wait_until_idle()
        if cells:
            self.command("notebook:run-all-cells")

    def wait_until_idle(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )

    def command(self, name):
        self.page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)

    def cell(self, index):
        return self.page.locator(".jp-Cell").nth(index)

    def run(self, index):
        self.page.evaluate(
            "index => { jupyterapp.shell.currentWidget.content.activeCellIndex = index }", index
        )
        self.command("notebook:run-cell")

    def open_widgets(self, index):
        self.run(index)
        output = self.cell(index).locator(".jp-OutputArea-output")
        expect(output).to_contain_text("open:")
        return int(output.inner_text().split()[-1])


def test_what_is_saved_is_what_was_last_seen(jupyter, visit):
    notebook = Notebook(jupyter, visit, "saved", ["hm.RejectionRegionExplorer()"])
    page, still = notebook.page, notebook.page.locator(".hm-still")
    notebook.visit.type("p1", "0.18")
    notebook.visit.control("p1:slider").press("ArrowRight")
    expect(notebook.visit.says).to_contain_text("p₁ = 0.2 and")
    expect(still).to_contain_text("p₁ = 0.2 and")
    expect(still).to_be_hidden()
    expect(notebook.visit.control("p1:slider")).to_be_focused()
    notebook.command("docmanager:save")
    wait_until(lambda: "0.2" in notebook.path.read_text(encoding="utf-8"), "the saved file")
    page.goto("about:blank")
    for session in json.loads(fetch(f"{jupyter.url}api/sessions?token=secret")[1]):
        fetch(f"{jupyter.url}api/sessions/{session['id']}?token=secret", method="DELETE")

    reopened = Notebook(jupyter, visit, "saved")
    expect(reopened.page.locator(".hm-still")).to_contain_text("p₁ = 0.2 and")
    expect(reopened.page.locator(".hm-still img").first).to_be_visible()
    expect(reopened.page.get_by_text("model not found")).to_be_hidden()
    reopened.visit.ignored += ["model not found"]

    subprocess.run([sys.executable, "-m", "nbconvert", "--to", "html", notebook.path], check=True)
    exported = visit(notebook.path.with_suffix(".html").as_uri(), ready=".hm-still")
    expect(exported.page.locator(".hm-still")).to_contain_text("p₁ = 0.2 and")
    expect(exported.page.locator(".hm-still img").first).to_be_visible()
    expect(exported.page.locator(".hm-still table").first).to_be_visible()
    assert "RejectionRegionExplorer(alpha" not in exported.page.inner_text("body")
    exported.ignored += ["ERR_NAME_NOT_RESOLVED", "Failed to fetch"]  # nbconvert's page asks for scripts
    exported.foreign.clear()


def test_widgets_that_no_output_shows_are_freed_and_can_come_back(jupyter, visit):
    interact = "ipywidgets.interact(lambda n=2: hm.BoundsTable(n=n), n=list(range(2, 9)));"
    cells = ["board = hm.Dashboard()\nglobals().setdefault('first', board)\nboard", interact, COUNT, "pass"]
    notebook = Notebook(jupyter, visit, "freed", cells)
    counts = []
    for n in range(3, 8):
        notebook.run(1)
        expect(notebook.cell(1).locator(".hm-chart path.line").first).to_be_attached()
        notebook.cell(2).locator(".widget-dropdown select").select_option(str(n))
        expect(notebook.cell(2).locator(".hm-says")).to_contain_text(f"With {n} trials")
        counts.append(notebook.open_widgets(3))
    assert max(counts[2:]) <= max(counts[:2]), counts

    notebook.cell(4).locator(".cm-content").fill("first")
    notebook.run(4)
    box = notebook.cell(4).locator('[data-name="p2"]')
    box.fill("0.3")
    box.press("Enter")
    expect(notebook.cell(4).locator(".hm-verdict").first).to_contain_text("do not meet")
    expect(notebook.cell(4).locator(".hm-chart path.line").first).to_be_attached()


def test_an_own_mark_lands_on_its_data_in_its_colour_below_the_title(jupyter, visit):
    notebook = Notebook(jupyter, visit, "mark", [OWN_MARK])
    chart = notebook.page.locator(".hm-chart").first
    dot = chart.locator(".object_grp .dot")
    expect(dot).to_have_css("fill", "rgb(255, 0, 255)")
    notebook.visit.wait_for_charts()

    def middle(locator, axis):
        box = locator.bounding_box()
        return box[axis] + box["width" if axis == "x" else "height"] / 2

    def is_on_its_ticks():
        ticks = {"x": chart.locator(".tick:has(:text-is('0.5')) line").first}
        ticks["y"] = chart.locator(".tick:has(:text-is('0.01')) line").last
        return all(abs(middle(dot, axis) - middle(tick, axis)) < 2 for axis, tick in ticks.items())

    wait_until(is_on_its_ticks, "the mark to land", 15)
    title = chart.get_by_text("My own title").bounding_box()
    expect(notebook.page.locator("text.label", has_text="Faint")).to_have_css("opacity", "0.4")
    labels = [label.bounding_box() for label in chart.locator("text.label").all()]
    assert title["y"] + title["height"] <= min(box["y"] for box in labels if box)
