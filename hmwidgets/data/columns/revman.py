"""The names of RevMan's columns, some of which mean something else anywhere else."""

from __future__ import annotations

from ..source import Source
from .headers import Meaning
from .vocabulary import compact

_MEANINGS = {
    "analysis": Meaning("outcome", -1),
    "effectestimate": Meaning("estimate"),
    "mean": Meaning("estimate"),
    "givmean": Meaning("estimate", 1, normal=True),
    **dict.fromkeys(
        ("z", "pz", "pq", "pqint", "variance", "var", "grouplabel1", "grouplabel2", "oe"), Meaning()
    ),
}


def keys_of(source: Source) -> list[str]:
    return [compact(name) for name in source.header]


def is_revman(source: Source) -> bool:
    keys = set(keys_of(source))
    return {"comparisonnumber", "outcomenumber", "name"} <= keys or {
        "analysisgroup",
        "analysisnumber",
    } <= keys


def adjust(source: Source, found: list[Meaning]) -> list[Meaning]:
    return [_MEANINGS.get(key, meaning) for key, meaning in zip(keys_of(source), found, strict=True)]
