"""The command line's FILE, which every dashboard of the server starts on."""

from __future__ import annotations

import argparse
import hashlib
import json
import os
from pathlib import Path

from ..core.checks import InputError
from ..data.reader import read_file
from ..data.saved import MAX_SAVED_BYTES
from ..data.source import Question
from ..widgets.dashboard.page import Dashboard
from ..widgets.kit.state.state import store_of
from ..widgets.kit.views.frame import frame_of
from ..widgets.kit.views.opening import open_file
from . import START_VARIABLE


def _arguments() -> argparse.Namespace | None:
    given = os.environ.get(START_VARIABLE)
    return argparse.Namespace(**json.loads(given)) if given else None


def edition() -> str:
    """It changes when the file does; what was calculated for another edition must not be shown."""
    if (arguments := _arguments()) is None:
        return ""
    try:
        return hashlib.sha256(read_file(arguments.file, MAX_SAVED_BYTES)).hexdigest()
    except InputError as error:
        return str(error)


def open_in(dashboard: Dashboard) -> None:
    if (arguments := _arguments()) is None:
        return
    try:
        _start_on(dashboard, arguments)
    except InputError as error:  # visitors are told the cause, but not the server's folders
        raise InputError(
            str(error).replace(repr(arguments.file[:200]), repr(Path(arguments.file).name))
        ) from None


def _start_on(dashboard: Dashboard, arguments: argparse.Namespace) -> None:
    from .. import options  # a page without a starting file needs neither
    from ..data.content import open_content

    try:
        open_file(frame_of(dashboard), options.analysis_from_file(arguments))
        if store_of(dashboard.state).outcomes is None:
            store_of(dashboard.state).split()
    except Question as error:
        if error.argument == "sheet":
            dashboard.load(arguments.file)
        else:
            name = Path(arguments.file).name
            source = open_content(read_file(arguments.file), name, **options.opening_options(arguments))
            store_of(dashboard.state).load(options.as_given(source, arguments))
        settings = options.settings(arguments)
        dashboard.state.update(
            **{key: value for key, value in settings.items() if not isinstance(value, list)}
        )
