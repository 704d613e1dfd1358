"""What the one-cell notebooks in notebooks/apps show."""

from __future__ import annotations

import argparse
import json
import os
from dataclasses import replace
from pathlib import Path

import ipywidgets

from .. import options
from ..core import checks
from ..data.effects.scan import BadRows
from ..data.formats.opening import open_content
from ..data.reader import read_file
from ..data.source import Question
from ..widgets.dashboard.page import EXPLORERS, Dashboard
from . import START_VARIABLE


def _start_on(dashboard: Dashboard, arguments: argparse.Namespace) -> None:
    try:
        dashboard._open_saved(options.analysis_from_file(arguments))
    except (Question, BadRows) as error:
        if error.argument == "sheet":
            dashboard.load(arguments.file)
        else:
            name = Path(arguments.file).name
            source = open_content(
                read_file(arguments.file), name, sheet=arguments.sheet, encoding=arguments.encoding
            )
            dashboard.state._read(replace(source, options=options.reading_options(arguments)), fresh=True)
        settings = options.settings(arguments)
        dashboard.state.update(
            **{key: value for key, value in settings.items() if not isinstance(value, list)}
        )


def page(name: str) -> ipywidgets.Widget:
    """The dashboard, or one explorer as an app of its own that follows the link it was opened with."""
    if checks.choice("name", name, ("dashboard", *EXPLORERS)) == "dashboard":
        dashboard = Dashboard()
        with dashboard._redrawing():
            dashboard._in_app = True
            if start := os.environ.get(START_VARIABLE):
                _start_on(dashboard, argparse.Namespace(**json.loads(start)))
        return dashboard
    explorer = EXPLORERS[name]()
    with explorer._redrawing():
        explorer._in_app = explorer._panel.reads_link = True
    heading = '<h1>Harmonic mean χ² test</h1><a href="dashboard.ipynb">To the dashboard</a>'
    return ipywidgets.VBox([ipywidgets.HTML(f'<header class="hm hm-app-head">{heading}</header>'), explorer])
