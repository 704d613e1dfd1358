"""From bytes to rows of text: encodings and delimiters."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ...core.checks import InputError
from ..source import MAX_TABLE_ROWS, Source, check_rows, tidy_cell
from .grid import find_header, from_lines, upright
from .loose import split_loosely

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "mac_roman"]
# A bracketed interval stays with its estimate, and a quoted name stays whole.
_WORD = re.compile(r'"([^"]*)"|([^\s"]\S*(?: [(\[][^()\[\]]{1,60}[)\]])?)')
_ACCENTED_WORD, _JAPANESE_PAIRS = rb"[\xc0-\xff]{3}", rb"[\x81-\x83][\x40-\xff][\x81-\x83]"
_EMPHASIS = r"(\*\*|__|`|(?<!\S)[*_])(?=\S)(.+?)\1"  # Markdown's
_WIDE_GAPS, _SPACES, _ONE_COLUMN = "wide gaps", "spaces", "\x1f"


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits and plain letters are the same in every code page and would only dilute the evidence.
    words = b" ".join(word for word in re.split(rb"[\s,;]+", data[:200_000]) if not word.isascii()) or data
    matches = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1.0)
    # A few accented names are too little for statistics, so the commonest code page wins
    # unless it turns whole words into accented letters, as it does with other alphabets.
    western = any("cp1252" in match.could_be_from_charset for match in matches)
    if western and not (re.search(_ACCENTED_WORD, data) or re.search(_JAPANESE_PAIRS, data)):
        return "cp1252"
    best = matches.best()
    return best.encoding if best else "latin-1"


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    notes = []
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) / 4:
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    if encoding is None:
        try:
            data.decode(encoding := "utf-8")
        except UnicodeDecodeError:
            mended = data.decode(errors="replace")
            if sum(not letter.isascii() for letter in mended) > 4 * mended.count("\ufffd"):
                return mended, ["Some characters in the file are damaged and show as \ufffd."]
            encoding = _code_page(data)
            notes.append(
                f"The file does not state its encoding and was read as {encoding}; check any accents."
            )
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(
            f"The file cannot be read as {encoding} text. Save it as UTF-8.", "encoding"
        ) from None
    if re.search(r"[\x01-\x08]", text[:2000]):
        raise InputError("This is not a text table. Save it as CSV or as an Excel workbook (.xlsx).")
    return text.removeprefix("\ufeff"), notes


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == _WIDE_GAPS:
        return (re.split(r"\s{2,}", line.strip()) for line in text.splitlines())
    if delimiter == _SPACES:
        return ([quoted or bare for quoted, bare in _WORD.findall(line)] for line in text.splitlines())
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _fitness(sample: str, delimiter: str) -> tuple[bool, float, int]:
    """A good delimiter gives known column names, with rows of the same width beneath them."""
    filled = (line for line in _split(sample, delimiter) if any(cell.strip() for cell in line))
    lines = [[tidy_cell(cell) for cell in line] for line in islice(filled, 40)]
    if not lines:
        return False, 0, 0
    lines = upright(lines)
    start, known = find_header(lines)
    width, body = len(lines[start]), lines[start + 1 :]
    matching = sum(len(line) == width for line in body) / max(1, len(body))
    if delimiter == _SPACES and not any(len(line) in (width, width + 1) for line in body):
        known = 0
    is_marked = delimiter in ("\t", ";", ",", "|") and known > 1
    return is_marked, known * (1 + matching), width if matching > 0.5 else 0


def _is_plain(lines: list[list[str]]) -> bool:
    """Whether each word of the header is a known column, and the rows are as wide as it is."""
    start, known = find_header([[tidy_cell(cell) for cell in line] for line in lines[:30]])
    body = [line for line in lines[start + 1 : start + 40] if len(line) > 1]
    row_names = all(line[0].isdigit() for line in body)  # R gives them no header
    return (
        known > 1
        and known == len(lines[start])
        and {len(line) for line in body} <= {known, known + row_names}
    )


def from_text(text: str, notes: list[str] | None = None) -> Source:
    text = re.sub(r'\A"?sep=."?[\r\n]+', "", text.removeprefix("\ufeff").rstrip("\x1a"))
    text = re.sub(r"^```\w*\s*$", "", text, flags=re.M)
    sample = text[:60_000]
    try:
        delimiter = max(
            ("\t", ";", ",", "|", _ONE_COLUMN, _WIDE_GAPS, _SPACES), key=lambda d: _fitness(sample, d)
        )
        lines = list(islice(filter(any, _split(text, delimiter)), MAX_TABLE_ROWS + 1))
    except csv.Error:
        raise InputError(
            "A cell runs on without end. Look for a quotation mark that is not closed."
        ) from None
    check_rows(len(lines))
    if delimiter in (_SPACES, _WIDE_GAPS, _ONE_COLUMN) or not _fitness(sample, delimiter)[0]:
        lines = lines if _is_plain(lines) else split_loosely(text) or lines
    if delimiter == "|":
        lines = [[re.sub(_EMPHASIS, r"\2", cell) for cell in line] for line in lines]
        lines = [line for line in lines if not re.fullmatch(r"[-: ]+", "".join(line))]
    for line in lines:
        if any(cell.count("\n") > 1 and cell.count(delimiter) > 2 for cell in line):
            raise InputError(f"The row {line[0][:30]!r} swallows later ones: a quotation mark is not closed.")
    return from_lines(lines, notes or ())
