"""Opens a page on its link or on what the tab has kept, and hands the tab every change to keep.

What is kept is a saved analysis in two parts, so that a slider step never sends the table again.
"""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from anywidget import AnyWidget
from traitlets import Bool, Unicode

from ..core.checks import InputError
from ..core.trials import Trials, real
from ..data import saved, saved_files, saved_shape
from ..data.limits import MAX_BYTES
from ..data.origin import table_of
from ..data.saved_files import SavedOutcomes
from ..data.saved_table import titled_table_from_json, titled_table_to_json
from ..data.source import Source
from ..widgets.kit.browser.courier import Carried
from ..widgets.kit.browser.pacing import PACING
from ..widgets.kit.browser.scripts import script
from ..widgets.kit.views.frame import frame_of
from ..widgets.kit.views.view import View

_RESTORED = "Your analysis was brought back from this browser tab."


def _packed(content: Any) -> str:
    return base64.b64encode(zlib.compress(json.dumps(content).encode(), 3)).decode()


def _unpacked(text: str) -> Any:
    return saved_shape.parse_json(
        zlib.decompressobj().decompress(base64.b64decode(text), saved.MAX_SAVED_BYTES)
    )


def _is_vast(source: Source | None) -> bool:
    """Too large for a tab's few megabytes, and costly even to pack."""
    rows = source.grid.rows if source else ()
    return sum(len(cell) + 4 for row in rows for cell in row.cells) > 2 * MAX_BYTES


def _outcomes_to_json(kept: SavedOutcomes | None) -> Any:
    return kept and saved_files.to_json(kept)


def _outcomes_from_json(content: Any) -> SavedOutcomes | None:
    kept = content and saved_files.from_json(content)
    return kept if isinstance(kept, SavedOutcomes) else None


def _packed_data(
    trials: Trials,
    unreadable: Source | None,
    earlier: Source | SavedOutcomes | None,
    shelved: SavedOutcomes | None,
) -> str:
    """Empty if they cannot be kept."""
    if _is_vast(table_of(trials)) or _is_vast(unreadable):
        return ""
    table, outcomes = (None, earlier) if isinstance(earlier, SavedOutcomes) else (earlier, None)
    beside = {
        "unreadable": titled_table_to_json(unreadable),
        "earlier": titled_table_to_json(None if _is_vast(table) else table),
        "earlier_outcomes": _outcomes_to_json(outcomes),
        "shelved": _outcomes_to_json(shelved),
    }
    return _packed(saved.data_to_json(trials) | beside)


@dataclass(frozen=True)
class _Shown:
    """The analysis, the table on the page if it cannot be read, and any further outcomes."""

    opened: saved.Saved
    unreadable: Source | None
    shelved: SavedOutcomes | None
    in_overview: bool


class Keeper(Carried, AnyWidget):
    _esm = script() + files(__package__).joinpath("keeper.js").read_text(encoding="utf-8")

    data = Unicode("").tag(sync=True)  # both are empty while the page is as it started
    choices = Unicode("").tag(sync=True)
    notice = Unicode("").tag(sync=True)
    is_open = Bool(False).tag(sync=True)
    follows_links = Bool(False).tag(sync=True)

    def __init__(self, view: View, *, follows_links: bool) -> None:
        super().__init__(follows_links=follows_links)
        self._frame = frame_of(view)
        self._data_of: tuple[Any, ...] = (None,) * 4
        self._mark_start()
        self._frame.follow_drawing(self._keep)
        self._frame.store.subscribe(self._keep_before_it_shows, first=True)
        self.on_msg(self._receive)

    def _shown(self) -> _Shown:
        store = self._frame.store
        opened = saved.Saved(store.latest, self._frame.chosen_views())
        return _Shown(
            opened, store.table.source if store.problem else None, store.shelf.kept, store.shelf.in_overview
        )

    def _mark_start(self) -> None:
        self._start, self._start_packed = self._shown(), self._snapshot()

    def _snapshot(self) -> tuple[str, str]:
        shown = self._shown()
        sources = (
            real(shown.opened.analysis.trials),
            shown.unreadable,
            self._frame.store.earlier,
            shown.shelved,
        )
        if any(now is not before for now, before in zip(sources, self._data_of, strict=True)):
            self._data_of, self._packed_data = sources, _packed_data(*sources)
        return self._packed_data, _packed(
            saved.choices_to_json(shown.opened) | {"in_overview": shown.in_overview}
        )

    def _has_first_table(self) -> bool:
        start = self._start
        return self._data_of[0] is real(start.opened.analysis.trials) and self._data_of[1] is start.unreadable

    def _keep(self) -> None:
        now = self._snapshot()
        # Tables that are too large to keep all pack alike.
        is_as_started = now == self._start_packed and (now[0] or self._has_first_table())
        with self.hold_sync():
            self.data, self.choices = ("", "") if is_as_started else now

    def _keep_before_it_shows(self) -> None:
        PACING.after_step(self._keep)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        with self.hold_sync():
            if message.get("start_again"):
                store = self._frame.store
                self._show(self._start, store.shelf.saved({}) or store.table.source)
                self.notice = ""
            elif not self.is_open:
                self._open(str(message.get("link", "")), message.get("kept"))
                self.is_open = True

    def _open(self, link: str, kept: Any) -> None:
        if link:
            self._frame.panel.act("link", link)
            self._mark_start()
        try:
            if kept:
                self._restore(*kept)
                self.notice = _RESTORED
        except (ValueError, TypeError, LookupError, zlib.error) as error:
            reason = error if isinstance(error, InputError) else "It is damaged."
            self.notice = f"Your analysis could not be brought back, so this is not its result. {reason}"
            return
        self._keep()

    def _restore(self, data: str, choices: str) -> None:
        content = _unpacked(data) | _unpacked(choices)
        unreadable, earlier = (titled_table_from_json(content[name]) for name in ("unreadable", "earlier"))
        opened, shelved = saved_files.from_json(content), _outcomes_from_json(content.get("shelved"))
        assert isinstance(opened, saved.Saved)
        shown = _Shown(opened, unreadable, shelved, bool(shelved and content["in_overview"]))
        self._show(shown, earlier or _outcomes_from_json(content.get("earlier_outcomes")))

    def _show(self, shown: _Shown, earlier: Source | SavedOutcomes | None) -> None:
        store, shelved = self._frame.store, shown.shelved
        with self._frame.redrawing(), store.at_once():
            if earlier is not None:
                store.set_aside(earlier)
            try:
                self._frame.open(shown.opened)
            except InputError:  # the explorers' own settings were still those for the table before
                self._frame.open(saved.Saved(shown.opened.analysis))
            if shown.unreadable is not None:
                store.read(shown.unreadable)
            if shelved is not None:
                views = {shelved.opened: shown.opened.views} if shelved.opened else {}
                store.shelf.attach(
                    replace(shelved, views={**shelved.views, **views}), in_overview=shown.in_overview
                )
