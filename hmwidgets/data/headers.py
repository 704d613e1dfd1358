"""What a column's name says about its content."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

ARMS = ("treatment", "control")
_ARM_STATISTICS = {
    "events": "Events",
    "nonevents": "Non-events",
    "total": "Patients",
    "mean": "Mean",
    "sd": "SD",
}
ROLES = {
    "name": "Trial name",
    "year": "Year",
    "outcome": "Outcome",
    "estimate": "Estimate",
    "measure": "Kind of estimate",
    "se": "Standard error",
    "variance": "Variance",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "interval": "Both limits",
    "level": "Confidence level",
    "p": "p-value",
    "z": "z-score",
    "direction": "Direction",
    **{f"{key}_{arm}": f"{label}, {arm}" for arm in ARMS for key, label in _ARM_STATISTICS.items()},
}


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


_PHRASES = {
    r"hazards? ratios?|\bahr\b": "hr",
    r"odds ratios?|\baor\b": "or",
    r"(incidence )?rate ratios?|\birr\b|ratio of means": "ratio",
    r"risk ratios?|relative risks?": "rr",
    r"(absolute )?risk diff\w*": "rd",
    r"(standardi[sz]ed|std) mean diff\w*|hedges( s)?( g)?|cohens?( s)? d": "smd",
    r"(weighted )?mean diff\w*|differences? (in|of) means?|\bwmd\b": "md",
    r"\b(standard|std|st) ?err\w*|\bs e\b|\bsem\b|\bsei\b": "se",
    r"\b(standard|std|st) ?dev\w*|\bs d\b": "sd",
    r"(confidence|conf) (intervals?|int|limits?)|\bc i\b|\bconfint\b|\bkonfidenzintervall\b": "ci",
    r"\b(one|1|single) ?(sided?|tail\w*)": "onesided",
    r"\b(two|2|double) ?(sided?|tail\w*)": "twosided",
    r"\b(non|no|without) ?(events?|cases|responders)": "nonevents",
    r"\blog ?rank\b|\bp ?val\w*|\bp wert\b|\bpr z\b": "p",
    r"\bz ?(val\w*|score|stat\w*)|\bzi\b": "z",
    r"\bsample size|\b(number|no|n) of (patients|participants|subjects)": "total",
    r"\b(number|no|n) (of |with )?(?=events|deaths|cases)": "",
    r"\b(effect size|treatment effect|point estimate)s?": "estimate",
    r"\bexp (coef|b|beta)\b": "ratio",
    r"\b(usual|standard( of)?) care|\bnon ?exposed": "control",
}
_SYNONYMS = {
    "lower": "low lo lb ll lcl lci lwr l min start from untere",
    "upper": "upp up hi high ub ul ucl uci upr u max end obere",
    "log": "ln",
    "ci": "conf cl confidence interval ic ki",
    "variance": "var vi v",
    "estimate": "est effect",
    "normal": "yi te es theta beta coef coefficient",
    "difference": "diff",
    "events": "event cases deaths death responders responses",
    "total": "totals patients participants subjects randomised randomized size",
    "mean": "means m",
    "treatment": (
        "treat treated trt tx experimental exp intervention int active drug exposed test verum t e i"
    ),
    "control": "controls ctrl ctl con cont placebo pbo comparator sham unexposed c",
    "": "limit limits bound value values of the in with and group arm sampling wald pct",
}
_WORDS = {word: key for key, words in _SYNONYMS.items() for word in words.split()}
_MEASURE_WORDS = {word.lower(): word for word in ("HR", "OR", "RR", "RD", "SMD", "MD", "ratio", "difference")}
_GLUED = re.compile(
    r"(se|var|lower|low|upper|upp|ci|conf|events?|mean|sd|total|n)?(log|ln)?"
    r"(hr|or|rr|rd|smd|md|te|es|ci|treatment|control|ctrl|trt|exp)?(lower|low|upper|upp|high|se|events?)?"
)
_BASELINE_WORDS = {"age", "baseline", "rate", "percent", "follow", "male", "female", "pre", "heart"}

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


def _plain(header: str) -> str:
    text = re.sub(r"[\u00b9\u00b2\u00b3\u2070-\u2079\u1d43-\u1d9c\u02b0-\u02b8]+$", "", header[:200])
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def compact(header: str) -> str:
    return re.sub(r"[^a-z0-9]", "", _plain(header))


def _tokens(header: str) -> list[str]:
    text = " ".join(re.findall(r"[a-z]+|\d+(?:[.,]\d+)?", _plain(header)))
    for phrase, token in _PHRASES.items():
        text = re.sub(phrase, f" {token} ", text)
    tokens: list[str] = []
    for word in text.split():
        glued = None if word in _WORDS else _GLUED.fullmatch(word)
        tokens += [_WORDS.get(part, part) for part in (glued.groups() if glued else [word]) if part]
    return [token for token in tokens if token]


def measure_named(text: str) -> str | None:
    tokens = _tokens(text)
    return next((measure for word, measure in _MEASURE_WORDS.items() if word in tokens), None)


def names_control_arm(text: str) -> bool:
    tokens = _tokens(text)
    return "control" in tokens and len(tokens) <= 4


def arm_of(header: str) -> str | None:
    tokens = set(_tokens(header))
    treated, control = tokens & {"treatment", "1"}, tokens & {"control", "2", "0"}
    if "control" in tokens or (control and not treated):
        return "control"
    return "treatment" if treated else None


def _arm_statistic(header: str) -> str | None:
    tokens = _tokens(header)
    if _BASELINE_WORDS & set(tokens) or {"se", "ci", "lower", "upper"} & set(tokens):
        return None
    if re.search(r"\bn ?/ ?n\b", _plain(header)):
        return "events"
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


def _stated_level(header: str) -> float | None:
    for text in re.findall(r"\d+(?:[.,]\d+)?", header):
        percent = float(text.replace(",", "."))
        if 50 <= percent < 100:
            return percent / 100
        if 0.5 <= percent < 1 and "%" not in header:
            return percent
    return None


def _summary_meaning(header: str) -> Meaning:
    """Estimates, their uncertainty and test results."""
    tokens = set(_tokens(header))
    # Units and "for mortality" qualify a column without changing what it is.
    core = set(_tokens(re.sub(r"\(.*?\)|\[.*?\]|\bfor\b.*", " ", _plain(header)))) or tokens
    words = {token for token in core if not token[0].isdigit()}
    about_effect = {*_MEASURE_WORDS, "estimate", "normal", "log", "ci", "adjusted", "giv", "mean"}
    base = Meaning(measure=measure_named(header), log="log" in tokens, level=_stated_level(header))
    if "p" in words and words <= {"p", "onesided", "twosided", "reported", "superiority", "treatment"}:
        sided = "one" if "onesided" in tokens else "two" if "twosided" in tokens else None
        if not re.search(r"inferior|heterogen|interact|\(q", _plain(header)):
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
        if "ci" in core and re.match(r"\W*(\d|ci\b|conf)", _plain(header)):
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
    if quantile := re.fullmatch(r"x?(\d+(?:[.,]\d+)?) ?(%|\.\.)", _plain(header)):
        tail = float(quantile[1].replace(",", ".")) / 100
        return Meaning("lower" if tail < 0.5 else "upper", level=round(abs(1 - 2 * tail), 10))
    statistic, arm = _arm_statistic(header), arm_of(header)
    if statistic and arm and not measure_named(header):
        return Meaning(f"{statistic}_{arm}", with_spread=statistic == "mean" and "sd" in _tokens(header))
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
    for statistic in _ARM_STATISTICS:
        # The treatment arm is often called by the drug's name: "Deaths aspirin", "Deaths placebo".
        roles = [meaning.role for meaning in found]
        if f"{statistic}_control" in roles and f"{statistic}_treatment" not in roles:
            free = [i for i, name in enumerate(header) if not roles[i] and _arm_statistic(name) == statistic]
            if len(free) == 1 and len(_tokens(header[free[0]])) > 1:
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
