"""The saved-analysis file; docs/saved-files.md describes its format."""

from __future__ import annotations

import json
import os
import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from .._version import __version__
from ..core import checks
from ..core.analysis import Analysis, analyze, settings_of
from ..core.checks import InputError
from ..core.doubts import KINDS, Doubt
from ..core.trials import TURNED_PVALUES, Details, Trials, details_of, real
from .interpret import reading_of
from .origin import TrialsFromTable, table_of
from .reader import read_file
from .source import MAX_BYTES, Options, Row, Source
from .writing import write_whole

FORMAT, VERSION = "hmwidgets-analysis", 2
# A saved file holds its whole table, and JSON needs more room for it than CSV does.
MAX_SAVED_BYTES = 8 * MAX_BYTES

_ARRAYS = ("z", "estimate", "se")
_LISTS = ("names", "hypothetical", "notes", "reading")
_DOUBTS = ("doubts", "confirmed")
_PLAIN = ("measure", "benefit", "reported", "title", "citation")
_READ_OTHERWISE = Doubt(
    "scale",
    "Check the table in this file: an earlier release read it, and this one would read it otherwise. "
    "The saved numbers are shown; edit any cell, or open the table itself, to read it again.",
)


@dataclass(frozen=True)
class Saved:
    analysis: Analysis
    views: dict[str, dict[str, Any]] = field(default_factory=dict)


def trials_to_json(trials: Trials) -> dict[str, Any]:
    arrays = {name: getattr(trials, name) for name in _ARRAYS}
    return {
        **{name: getattr(trials, name) for name in (*_LISTS, *_PLAIN)},
        **{name: None if array is None else array.tolist() for name, array in arrays.items()},
        **asdict(details_of(trials)),
        **{name: [asdict(doubt) for doubt in getattr(trials, name)] for name in _DOUBTS},
    }


def _table_to_json(source: Source) -> dict[str, Any]:
    return {
        "header": source.header,
        "rows": [row.cells for row in source.rows],
        "unticked": [i for i, row in enumerate(source.rows) if not row.ticked],
        "summary": [i for i, row in enumerate(source.rows) if row.summary],
        "confirmed": [i for i, row in enumerate(source.rows) if row.summary is False],
        "options": asdict(source.options),
        "notes": source.notes,
    }


def dumps(saved: Saved) -> str:
    trials = saved.analysis.trials
    actual = real(trials)
    table = table_of(actual)
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"hmwidgets {__version__}",
        "settings": settings_of(saved.analysis),
        "trials": trials_to_json(actual),
        "what_if": None if trials is actual else trials_to_json(trials),
        "table": table and _table_to_json(table),
        "views": saved.views,
    }
    lines = (f" {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _texts(values: Any) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("a list of texts holds something else")
    return tuple(values)


def _table_from_json(table: dict[str, Any], trials: dict[str, Any]) -> Source:
    header, unticked = _texts(table["header"]), set(table["unticked"])
    summary = dict.fromkeys(table["summary"], True) | dict.fromkeys(table["confirmed"], False)
    rows = tuple(
        Row(_texts(cells), i not in unticked, summary.get(i)) for i, cells in enumerate(table["rows"])
    )
    if any(len(row.cells) != len(header) for row in rows):
        raise ValueError("a row of the table does not match its header")
    options = Options(**table["options"])
    return Source(header, rows, options, _texts(table["notes"]), trials["title"], trials["citation"])


def _doubt_from_json(content: dict[str, Any]) -> Doubt:
    kind = checks.choice("A doubt's kind", content["kind"], KINDS)
    return Doubt(kind, _texts([content["message"]])[0], _texts(content["trials"]))


def _doubts_of_version_1(trials: Trials) -> tuple[Doubt, ...]:
    """That version saved none, so its table is asked. The saved numbers stay as they are."""
    if table_of(trials) is None:
        return (TURNED_PVALUES,) if TURNED_PVALUES.message in trials.notes else ()
    reading = reading_of(trials)
    return (_READ_OTHERWISE,) if reading is None else reading.trials.doubts


def trials_from_json(content: dict[str, Any], **more: Any) -> Trials:
    _texts([content["title"], content["citation"]])
    fields = {name: content[name] for name in (*_ARRAYS, *_PLAIN, "hypothetical")}
    limits = tuple(pair and (float(pair[0]), float(pair[1])) for pair in content["limits"])
    baseline = [
        content.get(name) and checks.number(name, content[name], 0) for name in ("control_risk", "sd")
    ]
    fields["_details"] = Details(limits, *baseline)
    fields |= {name: _texts(content[name]) for name in ("names", "notes", "reading")}
    fields |= {name: tuple(map(_doubt_from_json, content.get(name, ()))) for name in _DOUBTS}
    return TrialsFromTable(**fields, **more)


def is_saved(content: bytes) -> bool:
    return re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', content) is not None


def loads(content: bytes) -> Saved:
    if len(content) > MAX_SAVED_BYTES:
        raise InputError("The file is larger than the limit of 40 MB for a saved analysis.")
    try:
        saved = json.loads(content)
        if not isinstance(saved, dict) or saved.get("format") != FORMAT:
            raise InputError("This JSON file is not an analysis saved by hmwidgets.")
        if saved["version"] > VERSION:
            raise InputError(
                f"This analysis was saved by a newer hmwidgets (format version {saved['version']}); this one "
                f"reads up to version {VERSION}. Update hmwidgets to open it."
            )
        source = saved["table"] and _table_from_json(saved["table"], saved["trials"])
        trials = trials_from_json(saved["trials"], _source=source)
        if saved["version"] == 1:
            trials = replace(trials, doubts=_doubts_of_version_1(trials))
        if saved["what_if"]:
            what_if = trials_from_json(saved["what_if"], original=trials)
            same_trials = saved["version"] == 1 and what_if.names == trials.names
            trials = replace(what_if, doubts=trials.doubts) if same_trials else what_if
        views = {name: dict(settings) for name, settings in saved["views"].items()}
        return Saved(analyze(trials, **saved["settings"]), views)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"The saved analysis is damaged: {detail}.") from None


def save(analysis: Analysis, path: str | os.PathLike[str]) -> None:
    write_whole(path, dumps(Saved(analysis)))


def load(path: str | os.PathLike[str]) -> Analysis:
    """Open an analysis written by ``Analysis.save`` or by the dashboard."""
    return loads(read_file(path, MAX_SAVED_BYTES)).analysis
