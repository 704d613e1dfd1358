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
from ..report.markup import Html
from ..widgets.dashboard.page import EXPLORERS, Dashboard
from ..widgets.kit.frame import frame_of
from ..widgets.kit.panel import Panel
from ..widgets.kit.state import store_of
from ..widgets.kit.view import View
from . import START_VARIABLE
from .keeper import Keeper

HEADING = Html(
    '<header class="hm hm-app-head"><h1>Harmonic mean χ² test</h1>'
    '<a href="dashboard.ipynb">To the dashboard</a></header>'
)


def _start_on(dashboard: Dashboard, arguments: argparse.Namespace) -> None:
    try:
        frame_of(dashboard).open(options.analysis_from_file(arguments))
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


def view_for(name: str) -> View:
    """The dashboard on what the server starts it on, or one explorer as an app of its own."""
    is_dashboard = checks.choice("name", name, ("dashboard", *EXPLORERS)) == "dashboard"
    view = Dashboard() if is_dashboard else EXPLORERS[name]()
    with frame_of(view).redrawing():
        frame_of(view).place(in_app=True)
        if isinstance(view, Dashboard) and (start := os.environ.get(START_VARIABLE)):
            _start_on(view, argparse.Namespace(**json.loads(start)))
    return view


def page(name: str) -> ipywidgets.Widget:
    """That view, following the link it was opened with and kept in the visitor's tab."""
    view = view_for(name)
    heading = [] if isinstance(view, Dashboard) else [ipywidgets.HTML(HEADING)]
    keeper = Keeper(view, follows_links=bool(heading))
    return ipywidgets.VBox([*heading, keeper, view], _dom_classes=["hm-page"])


def served_page(name: str) -> ipywidgets.Widget:
    """For our own server, which has sent the styles already."""
    Panel.page_has_styles = True
    return page(name)
