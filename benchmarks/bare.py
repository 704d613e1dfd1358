"""The baseline: stock Voilà serving one slider that redraws four 400-point bqplot lines."""

from __future__ import annotations

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from tests.browser.harness import Server, fetch, free_port, running, wait_until

_CODE = """
import bqplot, ipywidgets, numpy as np
x = np.linspace(0, 10, 400)
scales = {"x": bqplot.LinearScale(min=0, max=10), "y": bqplot.LinearScale(min=-1, max=1)}
shifts = [np.arange(4)[:, None]] if ONE_MARK else range(4)
lines = [bqplot.Lines(x=x, y=np.sin(x + shift), scales=scales) for shift in shifts]
slider = ipywidgets.IntSlider(50)
def redraw(change):
    for shift, line in zip(shifts, lines):
        line.y = np.sin(x + shift + change.new / 10)
slider.observe(redraw, "value")
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], side="left", orientation="vertical")]
ipywidgets.VBox([slider, bqplot.Figure(marks=lines, axes=axes)])
"""


@contextlib.contextmanager
def bare_server(*, preheat: bool, one_mark: bool = False) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        path, port = Path(folder, "bare.ipynb"), free_port()
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(f"ONE_MARK = {one_mark}{_CODE}")]), path
        )
        options = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}", f"--preheat_kernel={preheat}"]
        # The same thread setting as our kernels, so that the memory figures compare.
        with running(
            [sys.executable, "-m", "voila", str(path), *options], {"OPENBLAS_NUM_THREADS": "1"}
        ) as server:
            server.url = f"http://127.0.0.1:{port}/"
            wait_until(lambda: fetch(f"{server.url}voila/static/voila.js")[0], "the bare page")
            yield server
