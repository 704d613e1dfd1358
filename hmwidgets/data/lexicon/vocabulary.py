"""Loads vocabulary.toml, and finds its entries in text."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

from ...core import resources

VOCABULARY: dict[str, Any] = tomllib.loads(resources.text_of(__package__, "vocabulary.toml"))
_FOOTNOTE_MARKS = r"[\u00b9\u00b2\u00b3\u2070-\u2079\u1d43-\u1d9c\u02b0-\u02b8]+$"
_ACCENTS = r"[\u0300-\u036f]"


def plain(text: str) -> str:
    """In lower case, without accents or a trailing footnote mark."""
    unmarked = re.sub(_FOOTNOTE_MARKS, "", text[:200])
    return re.sub(_ACCENTS, "", unicodedata.normalize("NFKD", unmarked)).lower()


@lru_cache(maxsize=256)  # each outcome of a table repeats its headers and its trials' names
def spaced(text: str) -> str:
    """Only the words and numbers, one space apart."""
    return " ".join(re.findall(r"[a-z]+|\d+(?:[.,]\d+)?", plain(text)))


def compact(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain(text))


def pattern(entries: Iterable[str]) -> str:
    """A regular expression for any of the entries; the longest is tried first."""
    longest_first = sorted(entries, key=len, reverse=True)
    return "|".join(entry.replace(" ", " ?").replace("*", "[a-z]*") for entry in longest_first)


def inverted(section: str) -> dict[str, str]:
    """From each entry of a section to its key."""
    return {entry: key for key, entries in VOCABULARY[section].items() for entry in entries}


@cache
def listed(name: str) -> re.Pattern[str]:
    """Finds the entries of one of the [lists] in ``spaced`` text."""
    return re.compile(rf"\b(?:{pattern(VOCABULARY['lists'][name])})\b")


def mentions(text: str, name: str) -> bool:
    return listed(name).search(spaced(text)) is not None


def is_listed(text: str, name: str) -> bool:
    """Whether the whole text is one entry of a list."""
    return listed(name).fullmatch(spaced(text)) is not None
