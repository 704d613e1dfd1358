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
from ..widgets.dashboard.page import EXPLORERS, Dashboard, open_saved
from ..widgets.kit.frame import frame_of
from ..widgets.kit.state import store_of
from . import START_VARIABLE


def _start_on(dashboard: Dashboard, arguments: argparse.Namespace) -> None:
    try:
        open_saved(dashboard, options.analysis_from_file(arguments))
    except (Question, BadRows) as error:
        if error.argument == "sheet":
            dashboard.load(arguments.file)
        else:
            name = Path(arguments.file).name
            source = open_content(
                read_file(arguments.file), name, sheet=arguments.sheet, encoding=arguments.encoding
            )
            store_of(dashboard.state).read(
                replace(source, options=options.reading_options(arguments)), fresh=True
            )
        settings = options.settings(arguments)
        dashboard.state.update(
            **{key: value for key, value in settings.items() if not isinstance(value, list)}
        )


def page(name: str) -> ipywidgets.Widget:
    """The dashboard, or one explorer as an app of its own that follows the link it was opened with."""
    if checks.choice("name", name, ("dashboard", *EXPLORERS)) == "dashboard":
        dashboard = Dashboard()
        with frame_of(dashboard).redrawing():
            frame_of(dashboard).place(in_app=True)
            if start := os.environ.get(START_VARIABLE):
                _start_on(dashboard, argparse.Namespace(**json.loads(start)))
        return dashboard
    explorer = EXPLORERS[name]()
    frame_of(explorer).panel.reads_link = True
    frame_of(explorer).place(in_app=True)
    heading = '<h1>Harmonic mean χ² test</h1><a href="dashboard.ipynb">To the dashboard</a>'
    return ipywidgets.VBox([ipywidgets.HTML(f'<header class="hm hm-app-head">{heading}</header>'), explorer])
