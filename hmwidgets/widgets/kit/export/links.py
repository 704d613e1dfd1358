"""An explorer's settings as a query string. The user's own trials go into one only on request."""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ....core import checks
from ....core.analysis import stated_settings
from ....core.checks import InputError
from ....core.levels import parse_number
from ....core.settings import SETTINGS
from ....core.topic import NO_TOPIC
from ....core.trials import Trials, details_of, made_up, real, with_scope
from ....data.examples import example, example_key
from ....data.origin import table_of
from ....data.saved import trials_from_json, trials_to_json
from ..views.frame import Frame

_LONGEST = 4000  # proxies commonly refuse a request line beyond 8 kB
_EXACT = "The link opens this exact picture."
FOR_THE_SERVER = ("token", "theme", "template", "voila-theme", "voila-template", "_xsrf")


def _is_made_up(trials: Trials) -> bool:
    return (
        all(trials.hypothetical)
        and table_of(trials) is None
        and trials.names == checks.default_names(len(trials))
    )


def is_private(trials: Trials) -> bool:
    """Whether these are the user's own trials, and neither made up nor an example."""
    return not _is_made_up(trials) and example_key(table_of(real(trials))) is None


def _to_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_to_text, value))
    return f"{value:.15g}" if isinstance(value, float) else str(value).lower()


def _from_text(name: str, text: str) -> Any:
    if "," in text:
        return tuple(_from_text(name, part) for part in text.split(","))
    if text in ("true", "false"):
        return text == "true"
    try:
        return parse_number(name, text)
    except InputError:
        return text


def _describe(trials: Trials) -> dict[str, Any]:
    if _is_made_up(trials):
        return {"p": tuple(float(f"{p:.13g}") for p in trials.pvalues)}
    if key := example_key(table_of(real(trials))):
        changed = [f"{i}:{trials.pvalues[i]:.13g}" for i, moved in enumerate(trials.hypothetical) if moved]
        return {"example": key, **({"what_if": tuple(changed)} if changed else {})}
    # It says how many trials were left out and why, but holds neither their names nor their results.
    scope = details_of(trials).scope
    nameless = tuple(replace(trial, name="") for trial in scope.left_out)
    bare = replace(trials, notes=(), reading=(), title="", topic=NO_TOPIC)
    bare = with_scope(bare, replace(scope, left_out=nameless, alternatives=()))
    return {"data": zlib.compress(json.dumps(trials_to_json(bare)).encode())}


def _address(page: str, fields: dict[str, Any]) -> str:
    texts = {
        name: base64.urlsafe_b64encode(value).decode() if isinstance(value, bytes) else _to_text(value)
        for name, value in fields.items()
    }
    return f"{page}.ipynb?{urlencode(texts, safe=',:')}"


def link_to(page: str, frame: Frame, needs_trials: bool, with_data: bool) -> tuple[str, str]:
    """The link, relative to any app page, and a remark on what it holds."""
    analysis = frame.store.latest
    if not needs_trials:
        shown = {"method": analysis.method} if frame.view.has_trait("method") else {}
        return _address(page, {"alpha": analysis.alpha, **shown, **frame.chosen}), _EXACT
    given = stated_settings(analysis)
    # Some defaults differ between the dashboard and an explorer's own page, so they are spelled out.
    local = [name for name, setting in frame.settings.items() if setting.follows_view and frame.has_host]
    own = {name: getattr(frame.view, name) for name in (*local, *frame.chosen)}
    fields = given | {name: value for name, value in own.items() if value is not None}
    if not is_private(analysis.trials):
        return _address(page, _describe(analysis.trials) | fields), _EXACT
    remark = "The link holds the settings only. Your trials are not in it; it opens on the example."
    if with_data:
        link = _address(page, _describe(analysis.trials) | fields)
        if len(link) <= _LONGEST:
            return link, "Anyone with this link can read your trials' results."
        remark = "These trials are too many for a link. Save the analysis and send the file."
    withheld = [name for name, setting in frame.settings.items() if setting.about_data]
    withheld += [
        "accept",
        "margin",
        "best_of",
        "planned",
        *([] if isinstance(analysis.weights, str) else ["weights"]),
    ]
    general = {name: value for name, value in fields.items() if name not in withheld}
    return _address(page, {"example": "carvedilol", **general}), remark


def _unpack(text: str) -> Trials:
    try:
        packed = zlib.decompressobj().decompress(base64.urlsafe_b64decode(text), 200_000)
        return replace(trials_from_json(json.loads(packed)), title="Trials from a link", citation="")
    except (ValueError, RecursionError, zlib.error):
        raise InputError("The trials in it are incomplete or damaged.") from None


def _trials_in(fields: dict[str, str]) -> Trials | None:
    if "data" in fields:
        return _unpack(fields.pop("data"))
    if "p" in fields:
        return made_up(_from_text("p", fields.pop("p")))
    if "example" not in fields:
        return None
    trials = example(fields.pop("example"))
    for change in filter(None, fields.pop("what_if", "").split(",")):
        index, _, p = change.partition(":")
        trials = trials.with_pvalue(_from_text("what_if", index), parse_number("what_if", p))
    return trials


def follow(frame: Frame, query: Any) -> None:
    """Apply a query string in full, or leave the defaults and say why."""
    pairs = parse_qsl(str(query)[: 2 * _LONGEST].lstrip("?"), keep_blank_values=True)
    fields = {name: text for name, text in pairs if name not in FOR_THE_SERVER}
    if not fields:
        return
    try:
        with frame.store.all_or_nothing():
            trials = _trials_in(fields)
            values = {name: _from_text(name, text) for name, text in fields.items()}
            for_state = {name: values.pop(name) for name in SETTINGS if name in values}
            frame.store.update(**for_state, **({} if trials is None else {"trials": trials}))
            frame.take_settings(values)
    except InputError as error:
        raise InputError(
            f"This link could not be followed, so the default picture is shown. {error}"
        ) from None
