"""Numbers as journals print them and people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from .grid import STRUCK, UNREADABLE
from .prose.results import results_in
from .source import Question

_MISSING = {
    "",
    "not estimable",
    "not reported",
    "not available",
    *"na n/a n.a. nan nr ne - -- . ? #n/a null none".split(),
}
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣", "-") | {"’": "'"})

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED_LETTERS = r"\u1d43-\u1d9c\u02b0-\u02b8"
_EXPONENT = rf"[-⁻][{_SUPERSCRIPTS}\d]+|(?<=\^)\d+|[{_SUPERSCRIPTS}]+"
_POWER_OF_TEN = re.compile(rf"\s?[x×*·]\s?10\^?({_EXPONENT})")  # 7.4 × 10⁻¹
_RAISED_MARKS = rf"[*†‡§¶‖₀-₉{_SUPERSCRIPTS}{_RAISED_LETTERS}]+"
_LETTER_AFTER_NUMBER = r"(?<=[\d)\]]) ?(\[[a-z]\]|\([a-z]\)|#|[a-d]$)"
_FOOTNOTES = re.compile(f"{_RAISED_MARKS}|{_LETTER_AFTER_NUMBER}")

_DIGITS_WITH_MARKS = r"\d+(?:[.,·' ]\d+)*\.?"  # 1'234.5
_BARE_FRACTION = r"[.,·]\d+"  # .74
_NUMBER = rf"[-+]? ?(?:{_DIGITS_WITH_MARKS}|{_BARE_FRACTION})(?:e[-+]?\d{{1,4}})?"
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.([0-9]{1,15}))?")  # most cells, which need none of the cleaning
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:MARK\d{3})+"  # 1,234,567
_WHOLE_NUMBER = r"\d{1,12}([.,]0*)?|\d(\.\d+)?e\+?0?\d"  # 18, 18.0 or 1.8e1

_LEVEL = re.compile(
    r"(\d\d(?:[.,·]\d+)?) ?% ?-?(?:ci|cl|ic|ki|confidence interval)\b(?: ?[\[(]ci[\])])?[ :,=]*"
)
_BETWEEN_LIMITS = r" ?(?:to|bis|à|a|[-;,~/↵]) ?| "
_PERCENT_IN_BRACKETS = r" ?\([\d.,· ]+%?\)$"
# "HR 0.74", "adjusted hazard ratio [aHR] for death, 0.74" or "mean difference of −3.2"
MEASURE_IN_WORDS = (
    r"(?:(?:un)?adjusted |stratified )?"
    r"(?:a?hr|a?or|rr|irr|rd|s?md|relative risk|(?:hazard|odds|risk|(?:incidence )?rate|win) ratio"
    r"|wmd|arr|incidence-rate ratio|(?:vaccine )?efficacy|ve"
    r"|(?:(?:absolute|risk|standardi[sz]ed|ls|least.squares|mean|treatment|between.group) )*difference)\b"
    r"(?: ?[\[(][a-z]{2,4}[\])])?(?: for [a-z -]{1,60}?)?(?: was| of)?[ ,:=]*(?=[-−–+]? ?[.·]?\d)"
)
_LEADING_MEASURE = re.compile(rf"[(\[]?{MEASURE_IN_WORDS}", re.I)
_UNIT = r"(?<=\d) [a-zµ][a-zµ/ ]{0,20}?(?= ?[(\[;,])"
_TRAILING_PVALUE = r"[;,:]? ?\b(?:(?:two|one)-sided )?p(?:[ -]value)? ?[=<>≤] ?[\d.,·e-]+(?: for [a-z-]+)?"
_DECIMAL = r"[-−–]?\d*[.,·]\d+"
_RESULT = re.compile(
    rf"{_DECIMAL}[^\d]{{1,30}}?(?:\d\d ?%[^\d]{{1,30}}?)?{_DECIMAL} ?(?:to|[-–—,;]) ?{_DECIMAL}"
)
_BEFORE_LEVEL = r",? (?=\d\d(?:[.,]\d+)? ?%|ci\b)"  # the gap in "0.74, 95% CI …"
_AFTER_ESTIMATE = rf"[(\[;±]|\+/-|{_BEFORE_LEVEL}"
_STARTS_WITH_NUMBER = re.compile(
    r"((hr|or|rr|rd|s?md|p|ci)\b)?[^A-Za-z]{0,5}?\d(?![\d.]*% ?[A-Za-z]|\d*[A-Za-z]{2})", re.I
)
_SHORTEST_SENTENCE, _LONGEST_SENTENCE = 15, 2000
_HAS_A_WORD = re.compile(r"[A-Za-z]{3}")
_ONLY_FOR_CELLS = re.compile(
    rf"[×{STRUCK}{UNREADABLE}]|\d[eE][-+]?\d"
)  # which sentences are not searched for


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


@lru_cache(maxsize=256)
def clean(cell: str) -> str:
    if _PLAIN.fullmatch(cell):
        return cell
    text = _POWER_OF_TEN.sub(
        lambda m: "e" + unicodedata.normalize("NFKC", m[1]), cell[:200].translate(_DASHES)
    )
    # Footnote digits go first: normalising would turn 0.74¹ into 0.741.
    text = unicodedata.normalize("NFKC", _FOOTNOTES.sub("", text)).translate(_DASHES)
    return text.lower().strip().lstrip("'")


def is_missing(cell: str) -> bool:
    return not cell[:1].isdigit() and clean(cell) in _MISSING


def starts_with_number(cell: str) -> bool:
    """As "0.74 (0.59 to 0.93)", "<0.001" and "HR 0.74" do, but not "95% CI" or "es1"."""
    return _STARTS_WITH_NUMBER.match(cell[:60]) is not None or bool(measure_in(cell))


def leading_measure(cell: str) -> str:
    """The words before the number in "hazard ratio, 0.74"; empty if there are none."""
    return found[0] if (found := _LEADING_MEASURE.match(cell[:120])) else ""


@lru_cache(maxsize=256)
def without_sentence(cell: str) -> str:
    """The one result in a sentence, as "hazard ratio 0.74 (95% CI 0.59 to 0.93)". Any other cell as it is."""
    if len(cell) > _LONGEST_SENTENCE or not _HAS_A_WORD.search(cell) or _ONLY_FOR_CELLS.search(cell):
        return cell
    results = results_in(cell)
    if len(results) != 1 or not (results[0].limits and results[0].measure):
        return cell
    return f"{results[0].named_estimate} ({results[0].limits})"


def measure_in(cell: str) -> str:
    """The words that name a result's measure, wherever in a sentence it stands."""
    return leading_measure(without_sentence(cell) if len(cell) > _SHORTEST_SENTENCE else cell)


def is_efficacy(cell: str) -> bool:
    return re.search(r"(?i)\b(efficacy|ve)\b", measure_in(cell)) is not None


def holds_a_result(text: str) -> bool:
    """Whether an estimate with two limits stands anywhere in it."""
    if _RESULT.search(text[:300]):
        return True
    return bool(_HAS_A_WORD.search(text[:300])) and any(result.measure for result in results_in(text[:300]))


def _grouped(text: str, mark: str) -> bool:
    return re.fullmatch(_GROUPED.replace("MARK", re.escape(mark)), text) is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the table's unmistakable decimals use, if they agree."""
    marks = set()
    for cell in cells:
        for token in re.findall(r"\d+(?:[.,·]\d+)+", clean(cell)):
            used = re.findall(r"[.,·]", token)
            last, other = used[-1], "," if used[-1] == "." else "."
            cannot_be_thousands = len(used) == 1 and not _grouped(token, last)
            follows_thousands = _grouped(token.rpartition(last)[0], other)
            if "·" in used:
                marks.add(".")
            elif cannot_be_thousands or follows_thousands:
                marks.add(last)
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
        if self.decimal != "," and (plain := _PLAIN.fullmatch(text)):
            return Number(float(text), 10.0 ** -len(plain[1] or "") / 2)
        text = text.strip().removesuffix("%").strip()
        if not re.fullmatch(_NUMBER, text):
            raise CellError("is not a number")
        exact = Decimal(self._digits(text))
        if not abs(exact.adjusted()) < 305 or not math.isfinite(value := float(exact)):
            raise CellError("is too extreme to calculate with")
        return Number(value, 10.0 ** int(exact.as_tuple().exponent) / 2)

    def number(self, cell: str) -> Number:
        return self._number(clean(cell))

    def count(self, cell: str, *, halves: bool = False) -> tuple[float, float | None]:
        """A whole number, or both numbers of "18/240". A percentage in brackets is passed over."""
        if cell.isascii() and cell.isdigit() and len(cell) <= 12:
            return float(cell), None
        text = re.sub(_PERCENT_IN_BRACKETS, "", clean(cell))
        counts = []
        for part in re.split(r" ?/ ?| of ", text, maxsplit=1):
            for mark in ".,' ":
                part = part.replace(mark, "") if _grouped(part, mark) else part
            is_half = halves and re.fullmatch(r"\d{1,12}[.,]50*", part)
            if not is_half and (not re.fullmatch(_WHOLE_NUMBER, part) or float(part.replace(",", ".")) % 1):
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
        for cut in re.finditer(_BETWEEN_LIMITS, text):
            may_be_a_sign = cut[0] == " -"
            for rest in {text[cut.end() :], text[cut.end() - may_be_a_sign :]}:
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
        if _PLAIN.fullmatch(cell):
            return self._number(cell), ""
        if len(cell) <= _LONGEST_SENTENCE and _HAS_A_WORD.search(cell) and len(results_in(cell)) > 1:
            raise CellError("holds more than one result; keep the one for this outcome")
        text = clean(without_sentence(cell))
        if words := leading_measure(text):
            text = re.sub(_UNIT, "", text.removeprefix(words), count=1)
        text = re.sub(_TRAILING_PVALUE, "", text).rstrip(".;, ")
        start = re.search(_AFTER_ESTIMATE, text)
        if start is None:
            return self._number(text), ""
        return self._number(text[: start.start()].rstrip(", ")), text[start.end() :].strip(" ()[]")
