"""What a column's name says about its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ..roles import ARM_STATISTICS
from .words import (
    MEASURE_WORDS,
    arm_of,
    compact,
    measure_named,
    percentages,
    plain,
    stated_level,
    tokens_of,
    unqualified,
)


@dataclass(frozen=True)
class Meaning:
    """``rank`` settles which of two columns takes a role: the lower one."""

    role: str | None = None
    rank: int = 0
    measure: str | None = None
    log: bool = False
    normal: bool = False  # by convention on the scale where it is normal, whatever the measure
    level: float | None = None
    sided: str | None = None
    with_spread: bool = False  # cells such as "12.1 (4.2)"


_BASELINE_WORDS = {"age", "baseline", "rate", "percent", "follow", "male", "female", "pre", "heart"}
# Names that hold a known word but mean another quantity. They get no role, so the user is asked.
_ANOTHER_QUANTITY = re.compile(
    r"(^|[(\[]) ?(1|100) ?[-−–/] ?\(?(hr|or|rr|p|se|var|haz|odds|risk|rel)|\blog ?(2|10)\b|\|\w+\||"
    r"\b(z|se)\W{0,2}(²|(\^|\*\*) ?2)|"
    r"\b(margin|assumed|expected|anticipated|planned|hypothesi[sz]ed|allocation|randomi[sz]ation ratio|"
    r"range(?! of)|iqr|interquartile|prediction)\b"
)

_LABELS = {
    "name": (
        r"(trial|study|studie|etude|estudio|essai)s?(name|label|acronym|orsubgroup|year|author)?|"
        r"studlab|slab",
        r"(first)?authors?(and)?(year)?|name|acronym|label|source|reference|citation",
        r"(trial|study)?(id|number|no|nr)|term",
    ),
    "year": (r"(study|publication)?year(ofstudy|ofpublication)?",),
    "outcome": (
        r"(primary)?(outcome|endpoint|analysis|comparison)s?(name|label|measure|type)?",
        r"(outcome|endpoint|analysis|comparison)(number|no|id)|timepoint",
    ),
    "measure": (r"(effect|summary)(measure|type)|measure|sm|metric",),
    "level": (r"(ci|conf|confidence)level",),
    "direction": (r"(effect)?direction(ofeffect)?|sign|favou?r(s|ing)(treatment)?",),
}
_R_NAMES = {
    "events_treatment": "ai tpos ee",
    "nonevents_treatment": "bi tneg",
    "events_control": "cpos ec",
    "nonevents_control": "di cneg",
    "total_treatment": "n1i ne nt",
    "total_control": "n2i nc",
    "mean_treatment": "m1i me",
    "mean_control": "m2i mc",
    "sd_treatment": "sd1i sde",
    "sd_control": "sd2i sdc sc",
}
_R_ROLES = {name: role for role, names in _R_NAMES.items() for name in names.split()}


def _arm_statistic(header: str) -> str | None:
    tokens = tokens_of(header)
    if _BASELINE_WORDS & set(tokens) or {"se", "ci", "lower", "upper"} & set(tokens):
        return None
    if re.search(r"\bn ?/ ?n\b", plain(header)):
        return "events"
    if re.search(r"(patient|person)\W?(years|months|days|time)", plain(header)):
        return None
    if "%" in header and "n" not in tokens and "mean" not in tokens and "sd" not in tokens:
        return None
    for statistic in ("nonevents", "events", "mean", "sd", "total"):
        if statistic in tokens:
            return statistic
    if "n" in tokens:
        return "events" if "%" in header else "total"
    return None


def is_arm_statistic(header: str) -> bool:
    return _arm_statistic(header) is not None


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
    words = {token for token in core if not token[0].isdigit()}
    about_effect = {*MEASURE_WORDS, "estimate", "normal", "log", "ci", "adjusted", "giv", "mean"}
    base = Meaning(measure=measure_named(header), log="log" in tokens, level=stated_level(header))
    if "p" in words and words <= {"p", "onesided", "twosided", "reported", "superiority", "treatment"}:
        sided = "one" if "onesided" in tokens else "two" if "twosided" in tokens else None
        if not re.search(r"inferior|heterogen|interact|harm|futil|\(q|\(%\)", plain(header)):
            return Meaning("p", {"one": 0, "two": 1, None: 2}[sided], sided=sided)
    if words == {"z"} or words == {"statistic"}:
        return Meaning("z", int("z" not in words))
    for role in ("lower", "upper", "se", "variance"):
        if role in tokens and words - about_effect <= {role}:
            if role in words or role in ("lower", "upper"):
                both = role == "lower" and "upper" in tokens
                return replace(base, role="interval" if both else role)
            if role == "se":
                return replace(base, role="estimate", with_spread=True, rank=0 if base.measure else 2)
    if _BASELINE_WORDS & tokens or {"p", "lower", "upper", "se", "variance"} & words:
        return Meaning()
    if words and words <= {"ci", "lower", "upper"}:
        return replace(base, role="interval")
    if base.measure:
        if "ci" in core and re.match(r"\W*(\d|ci\b|conf)", plain(header)):
            return replace(base, role="interval")
        return replace(base, role="estimate", rank=int(bool(words - about_effect)))
    if words & {"estimate", "normal"} and words <= about_effect:
        return replace(base, role="estimate", rank=2, normal="normal" in words)
    return Meaning()


@lru_cache(maxsize=1024)
def meaning_of(header: str) -> Meaning:
    """The meaning of a name taken alone; ``meanings`` also weighs its neighbours."""
    key = compact(header)
    for role, patterns in _LABELS.items():
        for rank, pattern in enumerate(patterns):
            if re.fullmatch(pattern, key):
                return Meaning(role, rank)
    if key in _R_ROLES:
        return Meaning(_R_ROLES[key])
    if quantile := re.fullmatch(r"x?(\d+(?:[.,]\d+)?) ?(%|\.\.)", plain(header)):
        tail = float(quantile[1].replace(",", ".")) / 100
        return Meaning("lower" if tail < 0.5 else "upper", level=round(abs(1 - 2 * tail), 10))
    if _ANOTHER_QUANTITY.search(header[:200].lower()):
        return Meaning()
    statistic, arm = _arm_statistic(header), arm_of(header)
    if statistic and arm and not measure_named(header):
        return Meaning(f"{statistic}_{arm}", with_spread=statistic == "mean" and "sd" in tokens_of(header))
    return _summary_meaning(header)


def meanings(header: Sequence[str]) -> list[Meaning]:
    found, keys = [meaning_of(name) for name in header], [compact(name) for name in header]
    for i, (name, key) in enumerate(zip(header, keys, strict=True)):
        role = found[i].role or ""
        has_twin = any(other != name and other.lower() == name.lower() for other in header)
        if key == "ci" and "ai" in keys:
            found[i] = Meaning("events_control")
        elif key == "se" and "sc" in keys and (name == "Se" or keys.count("se") == 1):
            found[i] = Meaning("sd_treatment")
        elif role.startswith("total_") and has_twin and re.search(r"(?<![A-Za-z])n(?![a-z]{2})", name):
            found[i] = Meaning(role.replace("total", "events"))  # beside an N, n counts its events
    _pair_tails(header, found)
    for statistic in ARM_STATISTICS:
        # The treatment arm is often called by the drug's name: "Deaths aspirin", "Deaths placebo".
        roles = [meaning.role for meaning in found]
        if f"{statistic}_control" in roles and f"{statistic}_treatment" not in roles:
            free = [i for i, name in enumerate(header) if not roles[i] and _arm_statistic(name) == statistic]
            if len(free) == 1 and len(tokens_of(header[free[0]])) > 1:
                twin = found[roles.index(f"{statistic}_control")]
                found[free[0]] = replace(twin, role=f"{statistic}_treatment")
    return found


def recognised(line: Sequence[str]) -> int:
    """How much a line looks like a header."""
    # A number marks a row of data, also where a wrong delimiter has left it joined to its neighbours.
    if any(re.search(r"^[-+]?\d*[.,]?\d+$|[\t,;]\d+\.\d+[\t,;]", cell[:200]) for cell in line):
        return 0
    cells = [cell for cell in line[:200] if cell and len(cell) <= 80]
    return sum(bool(meaning_of(cell).role or is_arm_statistic(cell)) for cell in cells)
