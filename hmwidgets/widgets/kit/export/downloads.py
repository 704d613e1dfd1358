"""An explorer's table and picture as files."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ....report.markup import Html, join, tag
from ....report.renderers.files import formats_on_offer
from ....report.tables import TABLE_FORMATS
from ....report.words.names import file_name
from ..views.controls import Controls, row
from ..views.frame import Frame

_LABELS = {"xlsx": "Excel"}


def download_buttons(controls: Controls, frame: Frame, make: Callable[[str], bytes]) -> Html:
    def download(ending: str) -> None:
        frame.panel.download(file_name(frame.store.latest.trials.topic, frame.name, ending), make(ending))

    def line(what: str, endings: tuple[str, ...]) -> Html:
        labels = {ending: _LABELS.get(ending, ending.upper()) for ending in endings}
        buttons = [
            controls.button(
                f"file/{ending}", label, partial(download, ending), aria_label=f"This {what} as {label}"
            )
            for ending, label in labels.items()
        ]
        return row(tag("span", what.capitalize()), buttons)

    formats, lacking = formats_on_offer()
    lines = line("table", TABLE_FORMATS), line("picture", formats), tag("p.hm-small", lacking)
    return join(lines, controls.message("file"))
