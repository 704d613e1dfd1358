"""The words in a column's name, brought to one spelling, and what they state."""

from __future__ import annotations

import re
import unicodedata

from ...core.trials import RATIOS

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
    r"\b(non|no|without) ?(events?|cases|responders)|\bevent free\b": "nonevents",
    r"\b(vitamin|hepatitis|year|month|week|day|visit) (\d+|[a-e])\b": "qualifier",  # names no arm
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
MEASURE_WORDS = {word.lower(): word for word in ("HR", "OR", "RR", "RD", "SMD", "MD", "ratio", "difference")}
_GLUED = re.compile(
    r"(se|var|lower|low|upper|upp|ci|conf|events?|mean|sd|total|n)?(log|ln)?"
    r"(hr|or|rr|rd|smd|md|te|es|ci|treatment|control|ctrl|trt|exp)?(lower|low|upper|upp|high|se|events?)?"
)
# Beside these words, "or" is an odds ratio; between any others it is the one in "death or stroke".
_BEFORE_ODDS = {"adjusted", "unadjusted", "crude", "log", "ln", "peto", "se", "lower", "upper", "ci"}
_AFTER_ODDS = {"ci", "lower", "upper", "se", "p", "for", "of", "and", "with", "adjusted"}
_NO_RATIO_WORDS = {"reduction", "efficacy", "change", "bpm", "beats"}


def plain(header: str) -> str:
    text = re.sub(r"[\u00b9\u00b2\u00b3\u2070-\u2079\u1d43-\u1d9c\u02b0-\u02b8]+$", "", header[:200])
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def compact(header: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain(header))


def _odds_or_conjunction(found: re.Match[str]) -> str:
    before, after = found.string[: found.start()].split()[-1], found.string[found.end() :].split()[0]
    return "or" if before in _BEFORE_ODDS or _WORDS.get(after, after) in _AFTER_ODDS else "either"


def tokens_of(header: str) -> list[str]:
    text = " ".join(re.findall(r"[a-z]+|\d+(?:[.,]\d+)?", plain(header)))
    text = re.sub(r"(?<=[a-z] )or(?= [a-z])", _odds_or_conjunction, text)
    for phrase, token in _PHRASES.items():
        text = re.sub(phrase, f" {token} ", text)
    tokens: list[str] = []
    for word in text.split():
        glued = None if word in _WORDS else _GLUED.fullmatch(word)
        tokens += [_WORDS.get(part, part) for part in (glued.groups() if glued else [word]) if part]
    return [token for token in tokens if token]


def measure_named(text: str) -> str | None:
    tokens = tokens_of(text)
    named = [measure for word, measure in MEASURE_WORDS.items() if word in tokens]
    # A ratio's reduction is no ratio, and a difference in HR is one in heart rate.
    if any(measure in RATIOS for measure in named) and (
        _NO_RATIO_WORDS & set(tokens_of(unqualified(text))) or {"bpm", "difference", "md"} & set(tokens)
    ):
        return None
    return named[0] if named else None


def unqualified(header: str) -> str:
    """Units and "for mortality" qualify a column without changing what it is."""
    return re.sub(r"\(.*?\)|\[.*?\]|\bfor\b.*", " ", plain(header))


def puts_control_first(header: str) -> bool:
    text = re.sub(r"\s[-−–]\s|[−/]|\b(versus|v|minus|over|against)\b", " vs ", plain(header))
    return any("control" in tokens_of(" ".join(part.split()[-3:])) for part in re.split(r"\bvs\b", text)[:-1])


def names_control_arm(text: str) -> bool:
    tokens = tokens_of(text)
    return "control" in tokens and len(tokens) <= 4


def arm_of(header: str) -> str | None:
    tokens = set(tokens_of(header))
    treated, control = tokens & {"treatment", "1"}, tokens & {"control", "2", "0"}
    if "control" in tokens or (control and not treated):
        return "control"
    return "treatment" if treated else None


def percentages(header: str) -> list[float]:
    numbers = [float(text.replace(",", ".")) for text in re.findall(r"\d+(?:[.,]\d+)?", header[:200])]
    return [100 * number if number < 1 and "%" not in header else number for number in numbers]


def stated_level(header: str) -> float | None:
    percent = next((number for number in percentages(header) if 50 <= number < 100), None)
    if percent is None:
        return None
    # Two one-sided 97.5% limits, or the 2.5% and 97.5% points, make a 95% interval.
    names_both_tails = any(abs(number + percent - 100) < 1e-9 for number in percentages(header))
    one_tail = names_both_tails or "onesided" in tokens_of(header)
    return round((2 * percent - 100 if one_tail else percent) / 100, 10) or None
