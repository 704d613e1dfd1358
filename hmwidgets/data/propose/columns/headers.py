"""What a column's name says about its content."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ...cells import MEASURE_IN_WORDS, holds_a_result, is_missing
from ...lexicon.vocabulary import VOCABULARY, compact, inverted, mentions, pattern, plain, spaced
from ...lexicon.words import (
    ABOUT_EFFECT,
    MEASURE_WORDS,
    UNCERTAINTY,
    arm_of,
    measure_named,
    percentages,
    stated_level,
    tokens_of,
    unqualified,
)
from ...roles import ARM_STATISTICS, LABEL_ROLES


@dataclass(frozen=True)
class Meaning:
    """``rank`` settles which of two columns takes a role: the lower one."""

    role: str | None = None
    rank: int = 0
    measure: str | None = None
    log: bool = False
    normal: bool = False  # by convention on the scale where it is normal, whatever the measure
    efficacy: bool = False  # one minus a ratio
    level: float | None = None
    sided: str | None = None
    bracketed: str | None = None  # what follows the number in its cell: "sd", "se" or "ci"
    per_time: bool = False  # cells such as "162/300" give events over person-time
    proof: str = ""  # how the values showed the role, where the name did not


_ONE_MINUS_OR_OVER = r"(^|[(\[]) ?(1|100) ?[-−–/] ?\(?(hr|or|rr|p|se|var|haz|odds|risk|rel)"
_OTHER_LOGARITHM = r"\blog ?(2|10)\b"
_ABSOLUTE = r"\|\w+\|"
_SQUARED = r"\b(z|se)\W{0,2}(²|(\^|\*\*) ?2)"
_TRANSFORMED = re.compile("|".join([_ONE_MINUS_OR_OVER, _OTHER_LOGARITHM, _ABSOLUTE, _SQUARED]))
_RANGE = r"\brange\b(?! of)"
_OTHER_TEST = r"inferior|heterogen|interact|harm|futil|\(q|\(%\)"
_QUANTILE = r"x?(\d+(?:[.,]\d+)?) ?(%|\.\.)"  # "2.5 %", or "X2.5.." as R rewrites it
_FRACTION = r"\bn ?/ ?n\b"
_NUMBER_CELL = r"^[-+]?\d*[.,]?\d+$"
_NUMBER_BETWEEN_DELIMITERS = r"[\t,;]\d+\.\d+[\t,;]"
_MEASURE_WITH_VALUE = re.compile(rf"\S.*\b{MEASURE_IN_WORDS}\d*[.,·]\d\d(?!\d* ?%)", re.I)  # "West, HR 0.96"

_LABELS = [
    (role, rank, re.compile(pattern(entries)))
    for role, ranks in VOCABULARY["labels"].items()
    for rank, entries in enumerate(ranks)
]
_PROGRAM_ROLES = inverted("programs")
TEXT_ROLES = (*LABEL_ROLES, "measure", "direction", "level")


def is_another_quantity(header: str) -> bool:
    """A name may hold a known word and still mean something else. It gets no role, so the user is asked."""
    tokens = tokens_of(header)
    if "ve" in tokens or "o-e" in tokens:
        return mentions(header, "another_quantity") and "o-e" not in tokens
    text = header[:200].lower()
    return bool(_TRANSFORMED.search(text) or re.search(_RANGE, text) or mentions(header, "another_quantity"))


def is_harmless(header: str) -> bool:
    """Whether an unused column of this name leaves the meaning of the results alone."""
    about_results = {"treatment", "control", "events", "estimate", "ci", *MEASURE_WORDS} & set(
        tokens_of(header)
    )
    return mentions(header, "harmless") and (mentions(header, "baseline") or not about_results)


def arm_statistic(header: str) -> str | None:
    """What a column would give of one arm, if it belonged to one."""
    tokens = set(tokens_of(header))
    has_percent = "%" in header or "percent" in tokens or "pct" in spaced(header).split()
    if "persontime" in tokens:
        if {"per", "rate", "100", "1000"} & tokens:
            return None
        return "events" if "/" in header else "time"
    if mentions(header, "baseline") and not ("change" in tokens or ("rate" in tokens and has_percent)):
        return None
    if {"lower", "upper"} & tokens or ("ci" in tokens and "mean" not in tokens):
        return None
    if re.search(_FRACTION, plain(header)):
        return "events"
    if has_percent and not {"mean", "sd", "se"} & tokens:
        counted = {"n", "number", "no"} & tokens
        return "events" if counted else "percent"
    for statistic in ("nonevents", "events", "mean", "sd", "se", "variance", "total"):
        if statistic in tokens:
            return statistic
    return "total" if "n" in tokens else None


def is_arm_statistic(header: str) -> bool:
    return arm_statistic(header) is not None


def arm_meaning(header: str, statistic: str, arm: str) -> Meaning:
    tokens = tokens_of(header)
    bracketed = next((word for word in ("sd", "se", "ci") if word in tokens), None)
    return Meaning(
        f"{statistic}_{arm}",
        bracketed=bracketed if statistic == "mean" else None,
        per_time=statistic == "events" and "persontime" in tokens,
    )


def _pair_tails(header: Sequence[str], found: list[Meaning]) -> None:
    """Columns such as "Lower 2.5%" and "Upper 97.5%" name their tails, not their level."""
    limits = [i for i, meaning in enumerate(found) if meaning.role in ("lower", "upper", "interval")]
    tails = {round(numbers[0], 6): i for i in limits if len(numbers := percentages(header[i])) == 1}
    for tail, low in tails.items():
        if 0 < tail < 50 and (high := tails.get(round(100 - tail, 6))) is not None:
            for i, role in ((low, "lower"), (high, "upper")):
                found[i] = replace(found[i], role=role, level=round(1 - tail / 50, 10))


def _summary_meaning(header: str) -> Meaning:
    """Estimates, their uncertainty and test results."""
    tokens = set(tokens_of(header))
    core = set(tokens_of(unqualified(header))) or tokens
    words = {token for token in core if not token[0].isdigit()} - {"percent"}
    efficacy = "ve" in tokens
    base = Meaning(
        measure="RR" if efficacy else measure_named(header),
        log="log" in tokens,
        efficacy=efficacy,
        level=stated_level(header),
    )
    if "p" in words and words <= {"p", "onesided", "twosided", "reported", "superiority", "treatment"}:
        sided = "one" if "onesided" in tokens else "two" if "twosided" in tokens else None
        if not re.search(_OTHER_TEST, plain(header)):
            return Meaning("p", {"one": 0, "two": 1, None: 2}[sided], sided=sided)
    if "o-e" in tokens and words <= {"o-e", "p", "variance", "statistic"}:  # "log rank" counts as p
        return Meaning("variance" if "variance" in tokens else "o_minus_e")
    if words == {"z"} or words == {"statistic"}:
        return Meaning("z", int("z" not in words))
    for role in UNCERTAINTY:
        if role in tokens and words - ABOUT_EFFECT <= {role}:
            if role in words or role in ("lower", "upper"):
                both = role == "lower" and "upper" in tokens
                return replace(base, role="interval" if both else role)
            if role == "se":
                return replace(base, role="estimate", bracketed="se", rank=0 if base.measure else 2)
    describes_patients = mentions(header, "baseline") and not {"change", "ratio"} & tokens
    if describes_patients or {"p", *UNCERTAINTY} & words:
        return Meaning()
    if words and words <= {"ci", "lower", "upper"}:
        return replace(base, role="interval")
    if base.measure:
        if "ci" in core and re.match(r"\W*(\d|ci\b|conf)", plain(header)):
            return replace(base, role="interval")
        bracketed = "se" if "se" in tokens else None
        return replace(base, role="estimate", rank=int(bool(words - ABOUT_EFFECT)), bracketed=bracketed)
    if words & {"estimate", "normal"} and words <= ABOUT_EFFECT:
        return replace(base, role="estimate", rank=2, normal="normal" in words)
    return Meaning()


@lru_cache(maxsize=1024)
def meaning_of(header: str) -> Meaning:
    """The meaning of a name taken alone; ``meanings`` also weighs its neighbours."""
    key = compact(header)
    for role, rank, entries in _LABELS:
        if entries.fullmatch(key):
            return Meaning(role, rank)
    if key in _PROGRAM_ROLES:
        return Meaning(_PROGRAM_ROLES[key])
    if quantile := re.fullmatch(_QUANTILE, plain(header)):
        tail = float(quantile[1].replace(",", ".")) / 100
        return Meaning("lower" if tail < 0.5 else "upper", level=round(abs(1 - 2 * tail), 10))
    if "margin" in tokens_of(header):
        return Meaning("margin")
    if is_another_quantity(header):
        return Meaning()
    statistic, arm = arm_statistic(header), arm_of(header)
    if statistic and arm and not measure_named(header) and "ve" not in tokens_of(header):
        return arm_meaning(header, statistic, arm)
    return _summary_meaning(header)


def _name_treatment_by_drug(header: Sequence[str], found: list[Meaning]) -> None:
    """The treatment arm is often called by the drug's name: "Deaths aspirin", "Deaths placebo"."""
    for statistic in ARM_STATISTICS:
        roles = [meaning.role for meaning in found]
        if f"{statistic}_control" in roles and f"{statistic}_treatment" not in roles:
            free = [i for i, name in enumerate(header) if not roles[i] and arm_statistic(name) == statistic]
            if len(free) == 1 and (len(tokens_of(header[free[0]])) > 1 or statistic == "percent"):
                found[free[0]] = arm_meaning(header[free[0]], statistic, "treatment")


def _find_short_estimates(keys: Sequence[str], found: list[Meaning]) -> None:
    """A lone g or d is an effect size only beside its uncertainty, or beside the arms' sizes."""
    roles = {meaning.role for meaning in found}
    for i, key in enumerate(keys):
        if key in ("g", "d") and "estimate" not in roles:
            has_own = {f"se{key}", f"{key}se", f"var{key}", f"{key}var", f"v{key}"} & set(keys)
            if has_own or roles & {"se", "variance", "lower", "interval"}:
                found[i] = Meaning("estimate", 2, "SMD" if key == "g" else "difference")
            elif "total_control" in roles and not roles & {"events_control", "mean_control"}:
                found[i] = Meaning("estimate", 2, "SMD")


def without_words(found: list[Meaning], holds_words: Callable[[int], bool]) -> list[Meaning]:
    """A text column never takes a numeric role, whatever it is called."""
    return [
        Meaning() if m.role not in (None, *TEXT_ROLES) and holds_words(i) else m for i, m in enumerate(found)
    ]


def meanings(header: Sequence[str], holds_words: Callable[[int], bool] = lambda _: False) -> list[Meaning]:
    found, keys = without_words(list(map(meaning_of, header)), holds_words), list(map(compact, header))
    has_means = any(meaning.role == "mean_control" for meaning in found)
    for i, (name, key) in enumerate(zip(header, keys, strict=True)):
        role = found[i].role or ""
        has_twin = len(name) < 200 and any(
            other != name and other[:200].lower() == name.lower() for other in header
        )
        if key == "ci" and "ai" in keys:
            found[i] = Meaning("events_control")
        elif key == "se" and "sc" in keys and (name == "Se" or keys.count("se") == 1):
            found[i] = Meaning("sd_treatment")
        elif role.startswith("total_") and has_twin and re.search(r"(?<![A-Za-z])n(?![a-z]{2})", name):
            found[i] = Meaning(role.replace("total", "events"))  # beside an N, n counts its events
        elif role.startswith(("se_", "variance_")) and not has_means:
            found[i] = _summary_meaning(name)
    _pair_tails(header, found)
    _name_treatment_by_drug(header, found)
    _find_short_estimates(keys, found)
    return found


def is_result(header: str) -> bool:
    return meaning_of(header).role not in (None, "measure", *LABEL_ROLES)


def recognised(line: Sequence[str]) -> int:
    """How much a line looks like a header."""
    # A number marks a row of data, also where a wrong delimiter has left it joined to its neighbours.
    if any(re.search(f"{_NUMBER_CELL}|{_NUMBER_BETWEEN_DELIMITERS}", cell[:200]) for cell in line):
        return 0
    if any(map(holds_a_result, [*line[:200], ", ".join(line[:8])])):
        return 0
    if any(_MEASURE_WITH_VALUE.search(cell[:200]) for cell in line[:200]):
        return 0
    cells = {cell for cell in line[:200] if len(cell) <= 80 and not is_missing(cell)}
    return sum(
        bool(meaning_of(cell).role or (is_arm_statistic(cell) and not cell[0].isdigit())) for cell in cells
    )
