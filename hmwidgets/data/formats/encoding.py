"""From a file's bytes to its text."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ...core.checks import InputError

if TYPE_CHECKING:
    from charset_normalizer import CharsetMatch

_WIDE = ["utf_16", "utf_32", "utf_16_le", "utf_16_be"]
_UNICODE = ["ascii", "utf_8", *_WIDE]
# A table has too few words to tell more code pages apart: with gb18030 listed, "Peña" is read as Chinese.
_ENCODINGS = [*_UNICODE, "cp1252", "cp1251", "cp1253", "cp932"]


def _rank(match: CharsetMatch) -> tuple[bool, float, int]:
    """Valid UTF-8 comes first, however odd a table of signs looks. Of equals, the commoner encoding wins."""
    return match.encoding != "utf_8", match.chaos, _ENCODINGS.index(match.encoding)


def _likeliest_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # In a wide encoding every digit has a zero byte. Without one, a table would only turn into Chinese.
    possible = [name for name in _ENCODINGS if name not in _WIDE or b"\0" in data]
    matches = from_bytes(data, cp_isolation=possible, threshold=1.0, preemptive_behaviour=False)
    if not matches:
        raise InputError(
            "The file's encoding is not known, or it is no text. Save it as UTF-8 CSV or as an Excel "
            "workbook (.xlsx), or give its encoding.",
            "encoding",
        )
    return min(matches, key=_rank).encoding


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its ``encoding`` was not given and had to be guessed."""
    used = encoding or _likeliest_encoding(data)
    try:
        text = data.decode(used)
    except (UnicodeError, LookupError):
        raise InputError(f"The file cannot be read as {used} text. Save it as UTF-8.", "encoding") from None
    if re.search(r"[\x01-\x08]", text[:2000]):
        raise InputError("This is not a text table. Save it as CSV or as an Excel workbook (.xlsx).")
    notes = []
    if not encoding and used not in _UNICODE:
        notes.append(
            f"The file does not state its encoding and was read as {used}. If its letters look wrong, save "
            "it as UTF-8 or as a workbook."
        )
    return text.removeprefix("\ufeff"), notes
