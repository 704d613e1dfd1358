"""Numbers as journals print them and people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from .source import Question

_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "nr",
    "ne",
    "-",
    "--",
    ".",
    "?",
    "#n/a",
    "null",
    "none",
    "not estimable",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_POWER_OF_TEN = re.compile(rf"\s?[x×*·]\s?10\^?([-⁻][{_SUPERSCRIPTS}\d]+|(?<=\^)\d+|[{_SUPERSCRIPTS}]+)")
_FOOTNOTES = re.compile(
    rf"[*†‡§¶‖{_SUPERSCRIPTS}\u1d43-\u1d9c\u02b0-\u02b8]+|(?<=[\d)\]]) ?(\[[a-z]\]|\([a-z]\)|#|[a-d]$)"
)
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣", "-") | {"’": "'"})
_NUMBER = r"[-+]? ?(?:\d+(?:[.,·' ]\d+)*\.?|[.,·]\d+)(?:e[-+]?\d{1,4})?"
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:MARK\d{3})+"
_LEVEL = re.compile(r"(\d\d(?:[.,·]\d+)?) ?% ?-?(?:ci|cl|ic|ki|confidence interval)\b[ :,=]*")


class CellError(ValueError):
    """What is wrong with one cell; the reader adds the trial and the column."""


@dataclass(frozen=True)
class Number:
    value: float
    rounding: float  # half a unit of the last printed digit


@dataclass(frozen=True)
class Limits:
    low: Number
    high: Number
    level: float | None = None


def clean(cell: str) -> str:
    text = _POWER_OF_TEN.sub(
        lambda m: "e" + unicodedata.normalize("NFKC", m[1]), cell[:200].translate(_DASHES)
    )
    # Footnote digits go first: normalising would turn 0.74¹ into 0.741.
    text = unicodedata.normalize("NFKC", _FOOTNOTES.sub("", text)).translate(_DASHES)
    return text.lower().strip().lstrip("'")


def is_missing(cell: str) -> bool:
    return clean(cell) in _MISSING


def _grouped(text: str, mark: str) -> bool:
    return re.fullmatch(_GROUPED.replace("MARK", re.escape(mark)), text) is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the table's unmistakable decimals use, if they agree."""
    marks = set()
    for cell in cells:
        for token in re.findall(r"\d+(?:[.,·]\d+)+", clean(cell)):
            used = re.findall(r"[.,·]", token)
            if "·" in used:
                marks.add(".")
            elif (len(used) == 1 and not _grouped(token, used[0])) or _grouped(
                token.rpartition(used[-1])[0], ".,"[used[-1] == "."]
            ):
                marks.add(used[-1])
    return marks.pop() if len(marks) == 1 else None


@dataclass
class Parser:
    """Reads cells under one table's decimal mark, and remembers where it took a thousands separator."""

    decimal: str | None
    thousands: str = ""

    def _digits(self, text: str) -> str:
        mantissa, e, exponent = re.sub(r"^([-+]) ", r"\1", text).partition("e")
        marks = re.findall(r"[.,·' ]", mantissa)
        if not marks:
            return mantissa + e + exponent
        last = marks[-1]
        if _grouped(mantissa, last) and last != "·" and not e:
            if len(marks) > 1 or last in "' ":
                return mantissa.replace(last, "")
            if last == "," and self.decimal is None:
                raise Question(
                    f"Is {mantissa} about {mantissa.partition(',')[0]}, or a number in the thousands? "
                    "Say which decimal mark the table uses.",
                    "decimal",
                )
            if self.decimal not in (None, last):
                self.thousands = mantissa
                return mantissa.replace(last, "")
        whole, _, fraction = mantissa.rpartition(last)
        if last in "' " or (len(marks) > 1 and (marks[0] == last or not _grouped(whole, marks[0]))):
            raise CellError("is not a number")
        return f"{whole.replace(marks[0], '')}.{fraction}{e}{exponent}"

    def _number(self, text: str) -> Number:
        text = text.strip().removesuffix("%").strip()
        if not re.fullmatch(_NUMBER, text):
            raise CellError("is not a number")
        exact = Decimal(self._digits(text))
        if not abs(exact.adjusted()) < 305 or not math.isfinite(value := float(exact)):
            raise CellError("is too extreme to calculate with")
        return Number(value, 10.0 ** int(exact.as_tuple().exponent) / 2)

    def number(self, cell: str) -> Number:
        return self._number(clean(cell))

    def count(self, cell: str) -> tuple[float, float | None]:
        """A whole number, or both numbers of "18/240". A percentage in brackets is passed over."""
        text = re.sub(r" ?\([\d.,· ]+%?\)$", "", clean(cell))
        counts = []
        for part in re.split(r" ?/ ?| of ", text, maxsplit=1):
            for mark in ".,' ":
                part = part.replace(mark, "") if _grouped(part, mark) else part
            if (
                not re.fullmatch(r"\d{1,12}([.,]0*)?|\d(\.\d+)?e\+?0?\d", part)
                or float(part.replace(",", ".")) % 1
            ):
                raise CellError("is not a whole number of patients")
            counts.append(float(part.replace(",", ".")))
        return counts[0], counts[1] if len(counts) > 1 else None

    def pvalue(self, cell: str) -> tuple[Number, bool]:
        """The p-value, and whether it is only an upper limit."""
        text = re.sub(r"^p ?=? ?", "", clean(cell))
        if text.startswith((">", "≥")) or text in ("ns", "n.s."):
            raise CellError("does not say how large the p-value is")
        p = self._number(text.lstrip("<≤= "))
        if text.endswith("%"):
            p = Number(p.value / 100, p.rounding / 100)
        if p.value == 0:
            raise CellError("cannot be exactly 0; write it as a limit, such as <0.001")
        if not 0 < p.value <= 1:
            raise CellError("is not a p-value between 0 and 1")
        return p, text.startswith(("<", "≤"))

    def limits(self, cell: str) -> Limits:
        text = clean(cell)
        level = _LEVEL.search(text)
        text = re.sub(r"\bci\b:?|%", "", _LEVEL.sub("", text)).strip(" ()[]{};")
        readings = set()
        # Dashes and commas both separate numbers and occur inside them, so try every cut.
        for cut in re.finditer(r" ?(?:to|bis|[-;,~/]) ?| ", text):
            right = text[cut.end() - (cut[0] == " -") :]
            for rest in {text[cut.end() :], right}:
                try:
                    readings.add((self._number(text[: cut.start()]), self._number(rest)))
                except CellError:
                    continue
        if len(readings) > 1:
            readings = {(low, high) for low, high in readings if low.value < high.value}
        if len(readings) != 1:
            raise CellError("is not clearly two limits; write them like 0.59 to 0.93")
        return Limits(*readings.pop(), float(re.sub("[,·]", ".", level[1])) / 100 if level else None)

    def split(self, cell: str) -> tuple[Number, str]:
        """The leading number of "0.74 (0.59–0.93)" or "12.1 ± 4.2", and the text after it."""
        text = re.sub(r"^(hr|or|rr|rd|s?md)\b[ ,:=]*", "", clean(cell))
        text = re.sub(r"[;,]? ?\bp ?[=<>≤] ?[\d.,·e-]+", "", text)
        start = re.search(r"[(\[;±]|\+/-|,? (?=\d\d(?:[.,]\d+)? ?%|ci\b)", text)
        if start is None:
            return self._number(text), ""
        return self._number(text[: start.start()]), text[start.end() :].strip(" ()[]")
