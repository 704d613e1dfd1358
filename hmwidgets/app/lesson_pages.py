"""A lesson as one page with its pictures, which needs no server and no network."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbconvert.filters.markdown import markdown2html_mistune

from ..report.markup import Content, Html, tag
from .kernels import OwnPython, transport_for

_LINK_TO_A_LESSON = re.compile(r'(?<=href=")([\w-]+)\.ipynb(?=")')
_STILL = "The pictures on this page stand still. To move their sliders, open the notebook of the same name."
_STYLE = """
body { color: #1c2430; font: 1rem/1.55 system-ui, sans-serif; margin: 2rem auto; max-width: 48rem; }
main { padding: 0 1rem; } h1 { line-height: 1.25; } summary { cursor: pointer; }
.anchor-link { display: none; }
details { margin-bottom: 0.5rem; } pre { font-size: 0.8rem; overflow-x: auto; }
.output { border-left: 3px solid #d5dbe3; margin: 1rem 0; padding-left: 1rem; }
"""


def _cell_html(cell: nbformat.NotebookNode) -> Content:
    if cell.cell_type == "markdown":
        return Html(_LINK_TO_A_LESSON.sub(r"\1.html", markdown2html_mistune(cell.source)))
    shown = [
        Html(output.data["text/html"]) for output in cell.outputs if "text/html" in output.get("data", {})
    ]
    typed = tag("pre", cell.source) if cell.source.startswith("%%") else None  # the text speaks of it
    return [typed, tag("div.output", shown)] if shown else None


def lesson_page(lesson: Path) -> str:
    notebook = nbformat.read(lesson, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        kernel = AsyncKernelManager(
            kernel_spec_manager=OwnPython(),
            transport=transport_for(folder),
            connection_file=str(Path(folder, "kernel.json")),
        )
        client = NotebookClient(notebook, kernel, store_widget_state=False)
        client.execute(cwd=folder, cleanup_kc=True)
    head = [
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html('<link rel="icon" href="data:,">'),
        tag("title", notebook.metadata.title),
        tag("style", Html(_STYLE)),
    ]
    body = tag("main", tag("p", tag("em", _STILL)), [_cell_html(cell) for cell in notebook.cells])
    return f"<!doctype html>{tag('html', tag('head', head), tag('body', body), lang='en')}"
