"""What a signed report says of its own limits. It states what was seen, and asks its reader for nothing."""

from __future__ import annotations

from ...core.analysis import Analysis
from ...core.checks import listing
from ...core.doubts import KINDS, Doubt
from . import notes, sentences

_MOST_IN_THE_BRIEF = 5


def _about(doubt: Doubt) -> str:
    rows = listing([sentences.in_sentence(name) for name in doubt.trials], 4)
    return KINDS[doubt.kind] + (f" ({rows})" if doubt.trials else "")


def open_doubt(doubt: Doubt) -> str:
    """The doubt about the columns is for someone who has the table in front of them."""
    return f"The author has not confirmed {_about(doubt)}." if doubt.kind == "columns" else doubt.message


def _notes(analysis: Analysis) -> list[str]:
    confirmations = notes.confirmations(analysis)
    found = [note for note in notes.remarks(analysis) if note not in confirmations]
    return sorted(found, key=lambda note: not note.startswith(notes.URGENT))


def limits(analysis: Analysis) -> list[str]:
    found, topics = _notes(analysis), list(dict.fromkeys(map(_about, analysis.confirmed)))
    confirmed = [
        f"The table or the settings left a doubt, which the author set aside, on: {'; '.join(topics)}."
    ]
    more = len(found) - _MOST_IN_THE_BRIEF
    return [
        sentences.CAVEAT,
        *(confirmed if topics else []),
        *found[:_MOST_IN_THE_BRIEF],
        *([f"The full report, with its appendix, has {more:,} more of these notes."] if more > 0 else []),
    ]


def _confirmed(analysis: Analysis) -> list[str]:
    quoted = zip(analysis.confirmed, notes.confirmations(analysis), strict=True)
    return [text for doubt, text in quoted if doubt.kind != "columns"]


def beyond_the_brief(analysis: Analysis) -> list[str]:
    return [*_notes(analysis)[_MOST_IN_THE_BRIEF:], *_confirmed(analysis)]


def notes_in_full(analysis: Analysis) -> list[str]:
    return [*_notes(analysis), *_confirmed(analysis)]
