"""The dashboard with its Python in the browser: opening, a slider's step, size and memory."""

from __future__ import annotations

import gzip
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Browser, expect

from hmwidgets.web import registries
from hmwidgets.web.runtime import pyodide_files
from hmwidgets.web.site import write_site
from tests.browser.harness import file_server
from tests.browser.pages import QUESTIONS, Visit, table_of

from .bare import bare_server, shiny_server
from .opening import OURS, SHINY, medians
from .pages import FIRST_PLOT, open_timed
from .redraw import in_dashboard, paired
from .results import report

_ONLY_NUMPY = """<body><script type="module">
const folder = new URL("{release}/", location).href;
const worker = new Worker(URL.createObjectURL(new Blob([`
const scripts = [import("${{folder}}pyodide.js"), import("${{folder}}pyodide.asm.js")];
const [{{ loadPyodide }}, module] = await Promise.all(scripts);
const numpy = fetch("${{folder}}{numpy}").then((response) => response.arrayBuffer());
const python = await loadPyodide({{
  indexURL: "${{folder}}", stdLibURL: "${{folder}}{stdlib}", createPyodideModule: module.default,
}});
python.unpackArchive(await numpy, "zip", {{ extractDir: "/numpy" }});
python.runPython("import sys; sys.path.insert(0, '/numpy'); import numpy");
postMessage(0);`], {{ type: "text/javascript" }})), {{ type: "module" }});
worker.onmessage = () => (document.body.innerHTML = "<p id=ready>Ready</p>");
</script>"""
_READY = {"picture": ["#ready"]}
_OBJECTS = "pyodide.runPython('import gc; gc.collect(); len(gc.get_objects())')"


def _write_baselines(folder: Path) -> None:
    """One with the files as the registries give them, and a harder one with our compiled ones."""
    (release,) = folder.glob("release-*")
    wheel = next(content for name, content in registries.wheels().items() if name.startswith("numpy"))
    (release / "stock-numpy.zip").write_bytes(wheel)
    (release / "stock-python_stdlib.zip").write_bytes(pyodide_files()["python_stdlib.zip"])
    for name, prefix in (("stock", "stock-"), ("compiled", "")):
        page = _ONLY_NUMPY.format(
            release=release.name, numpy=f"{prefix}numpy.zip", stdlib=f"{prefix}python_stdlib.zip"
        )
        (folder / f"{name}.html").write_text(page, encoding="utf-8")


def _memory(visit: Visit) -> None:
    """Undo keeps the last hundred tables, so growth is judged from then on."""
    sizes = []
    for number in range(1, 201):
        visit.upload(table_of(5, name=f"Trial {{}} of {number}"), f"{number}.tsv")
        expect(visit.page.locator(".hm-data caption")).to_have_text(f"{number}.tsv")
        if number in (1, 100, 200):
            worker = visit.page.workers[0]
            sizes.append((worker.evaluate("pyodide._module.HEAP8.length") / 1e6, worker.evaluate(_OBJECTS)))
    report(
        "In the browser: the worker's memory after 100 tables, against one", sizes[1][0], sizes[0][0], "MB", 1
    )
    report("The same after 200, against 100", sizes[2][0], sizes[1][0], "MB", 1)
    report("Python's objects after 200, against 100", sizes[2][1] / 1e3, sizes[1][1] / 1e3, "thousand", 1.02)


def run(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as name:
        write_site(folder := Path(name))
        needed = [folder / "index.html", *folder.glob("release-*/*")]
        size = sum(
            min(len(content), len(gzip.compress(content, 6))) for content in map(Path.read_bytes, needed)
        )
        report("In the browser: the download, compressed", size / 1e6, 15, "MB", 1)
        _write_baselines(folder)
        with file_server(folder) as host:
            stock, compiled = (replace(host, url=f"{host.url}{page}.html") for page in ("stock", "compiled"))
            with shiny_server() as r:
                ours, shiny, *bare = medians(
                    browser, (host, OURS), (r, SHINY), (stock, _READY), (compiled, _READY)
                )
            report(
                "In the browser: to the verdict and a picture, against Shiny", ours[0], shiny[0], "s", 0.25
            )
            report("Until a slider answers, against Pyodide with numpy", ours[1], bare[0][0], "s", 1.5)
            report("The same, if those are compiled beforehand as ours are", ours[1], bare[1][0], "s", 1.5)
            with bare_server(preheat=True) as baseline:
                slider = open_timed(browser, baseline.url, FIRST_PLOT).page.locator(".noUi-handle")
                visit = open_timed(browser, host.url)
                at_the_top = paired(visit.control("p1:slider"), slider, 1.5, "pointer")
                report("In the browser: a step with the verdict in view too", *at_the_top, "ms", 1.5)
                in_dashboard("In the browser, step", visit, slider, 1.5, list(QUESTIONS))
            _memory(open_timed(browser, host.url))
