"""What a page of the static site loads before its controls work."""

import json
import subprocess
import sys
from importlib.util import find_spec

import pytest

_START = """
import json, sys
from hmwidgets.web import kernel

sent = []
kernel.start("dashboard", lambda text, buffers: sent.append(json.loads(text)["type"]))
modules = [name for name, module in sys.modules.items() if hasattr(module, "__file__")]
print(json.dumps({"last": sent[-1], "modules": modules}))
"""
LOADED_LATER = [
    "hmwidgets.core.sceptical",
    "hmwidgets.core.sequential.design",
    "hmwidgets.core.simulation",
    "hmwidgets.data.content",
    "hmwidgets.data.formats.opening",
    "hmwidgets.data.propose.opening",
    "hmwidgets.options",
    "hmwidgets.report.documents.blocks",
    "hmwidgets.report.exports",
    "hmwidgets.report.figures",
    "hmwidgets.report.results",
    "hmwidgets.widgets.explorers.region",
    "hmwidgets.widgets.kit.export.recording",
]


@pytest.fixture(scope="module")
def start():
    done = subprocess.run([sys.executable, "-c", _START], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def test_the_dashboard_is_shown_without_the_code_for_files_reports_and_other_questions(start):
    assert start["last"] == "show"
    assert all(find_spec(name) for name in LOADED_LATER)
    assert set(LOADED_LATER) & set(start["modules"]) == set()


def test_it_loads_the_boxes_of_ipywidgets_but_not_its_controls(start):
    assert "ipywidgets.widgets.widget_box" in start["modules"]
    assert {"ipywidgets.widgets.widget_float", "IPython", "psygnal"} & set(start["modules"]) == set()
