"""Whether the rows are separate trials that share no patients."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from ...core.checks import brief, listing
from ...core.doubts import Offer
from ..apply.effect import Effect
from ..cells import is_missing
from ..grid import fold
from ..lexicon.vocabulary import VOCABULARY, is_listed, listed, mentions, pattern, plain, spaced
from .review import Review

_REMEDY = "Keep one row for each set of patients."
_REGISTRY_NUMBER = re.compile(
    r"\b(NCT ?\d{8}|ISRCTN ?\d{8}|ACTRN ?\d{14}|DRKS ?\d{8}|UMIN ?\d{9}|ChiCTR[\w-]{8,}|20\d\d-\d{6}-\d\d)\b",
    re.I,
)
_BRACKETS, _YEAR = re.compile(r"\([^()]*\)|\[[^\[\]]*\]"), r"\b(?:19|20)\d\d[a-z]?\b"
_UNITS = pattern(VOCABULARY["lists"]["units"])
_AMOUNT = rf"\d[\d.,–-]* ?(?:{_UNITS})\b.*"  # 10 mg daily; 65 years or more
_TIME_POINT = r"\b(?:week|wk|month|day|visit|dose|age|aged|under|over) ?[<>≤≥=]* ?\d{1,3}\b.*"
_PART_OF_A_TRIAL = re.compile(rf"(?:\b(?:under|over) |[<>≤≥]=? ?)?{_AMOUNT}|{_TIME_POINT}")


def _groups(keyed: Iterable[tuple[str, Hashable]]) -> list[tuple[Hashable, list[str]]]:
    """The keys that several trials have, each with those trials."""
    found: dict[Hashable, dict[str, None]] = defaultdict(dict)
    for name, key in keyed:
        found[key][name] = None
    return [(key, list(names)) for key, names in found.items() if len(names) > 1]


def _report(review: Review, cause: str, groups: Iterable[list[str]], reason: str) -> None:
    """One doubt for all groups, leaving out those that an earlier one covers."""
    known = [set(doubt.trials) for doubt in review.doubts if doubt.kind == "independence"]
    fresh = [names for names in groups if not any(set(names) <= covered for covered in known)]
    if fresh:
        shown = "; ".join(listing(names) for names in fresh[:6]) + ("; and more" if len(fresh) > 6 else "")
        everyone = dict.fromkeys(name for names in fresh for name in names)
        review.doubts.add(
            "independence",
            cause,
            f"Check {shown}: {reason} {_REMEDY}",
            everyone,
            facts=sorted("; ".join(sorted(names)) for names in fresh),
        )


def _whole_trial(name: str) -> str:
    """A row's name without the dose, time, subgroup or population in it."""
    return " ".join(listed("subgroups").sub("", spaced(_PART_OF_A_TRIAL.sub("", plain(name)))).split())


def _by_name(review: Review) -> None:
    names, name_column = [record.name for record in review.records], review.first("name")
    labels = Counter(review.found.labels[name] for name in names)
    if repeated := [label for label, count in labels.items() if count > 1]:
        review.doubts.add(
            "independence",
            "same-name",
            f"{listing(repeated)}: the same name stands in several rows. They count as separate, "
            "independent trials; check that they share no patients.",
            [name for name in names if labels[name] > 1 or labels[name.rpartition(" (")[0]] > 1],
        )
    if pooled := [name for name in names if re.search(r"\b(pooled|combined)\b", name, re.I)]:
        review.doubts.add(
            "independence",
            "named-pooled",
            f"Check {listing(pooled)}: remove any row that pools others in this table.",
            pooled,
        )
    if methods := [name for name in names if is_listed(name, "ways_of_pooling")]:
        message = (
            f"Check {listing(methods)}: a row with this name is usually a combined result of the others, not "
            "a trial."
        )
        offer = Offer("Leave them out", {"exclude": methods})
        review.doubts.add("independence", "named-after-a-method", message, methods, [offer])
    header = "" if name_column is None else review.header[name_column]
    if (
        mentions(header, "parts_of_a_trial")
        and review.found.columns[name_column or 0].role != "name"
        and len(names) > 1
    ):
        _report(
            review,
            "parts-column",
            [names],
            f"under {header!r}, the rows look like parts of one trial, not like trials.",
        )
    wholes = {name: _whole_trial(name) for name in names}
    parts = [
        group for _, group in _groups(wholes.items()) if any(wholes[name] != spaced(name) for name in group)
    ]
    _report(
        review,
        "parts-by-name",
        parts,
        "these names look like doses, subgroups, populations or time points of one trial.",
    )
    stems = ((name, _without_brackets(name)) for name in names)
    bracketed = [
        group for stem, group in _groups(stems) if stem and any(spaced(name) != stem for name in group)
    ]
    _report(
        review,
        "brackets",
        bracketed,
        "these names differ only in their brackets, like the parts of one trial.",
    )
    for column in review.with_role("name"):
        header = review.header[column]
        if column != name_column and re.search("stud|trial|nct", header, re.I):
            entries = (
                (name, fold(cell)) for name, cell in review.cells(column).items() if not is_missing(cell)
            )
            _report(
                review,
                "same-study",
                [group for _, group in _groups(entries)],
                f"they have the same {header!r}.",
            )


def _without_brackets(name: str) -> str:
    """A year in brackets stays, unless the name has one outside them: Lee (2017) is not Lee (2019)."""
    outside = _BRACKETS.sub(" ", name)
    years = [] if re.search(_YEAR, outside) else re.findall(_YEAR, name)
    return " ".join([spaced(outside), *(spaced(year) for year in years[:1])]).strip()


def _by_registry(review: Review) -> None:
    numbers = (
        (record.name, number.upper().replace(" ", ""))
        for record in review.records
        for number in _REGISTRY_NUMBER.findall(" ".join(cell[:200] for cell in record.cells))
    )
    _report(
        review, "registry", [names for _, names in _groups(numbers)], "they have the same registry number."
    )


def _by_results(review: Review, effects: Mapping[str, Effect]) -> None:
    def is_telling(effect: Effect) -> bool:
        # Small control arms agree by chance, and the more often the more trials there are.
        enough = 4 + len(effects) / 4
        return effect.arms is None or effect.arms[1].events is None or effect.arms[1].events >= enough

    telling = {name: effect for name, effect in effects.items() if is_telling(effect)}
    same = _groups((name, (effect.estimate, effect.se)) for name, effect in telling.items())
    _report(
        review,
        "same-results",
        [names for _, names in same],
        "all their results are the same, as if one trial were listed twice.",
    )
    controls = [i for i, m in enumerate(review.found.columns) if m.role in ("events_control", "mean_control")]
    sizes = [
        i
        for role in ("total", "nonevents", "sd", "time")
        for i in review.found.candidates.get(f"{role}_control", ())
    ]
    keyed: list[tuple[str, Hashable]] = []
    for record in review.records:
        effect = effects.get(record.name)
        # However few its events, a control arm is shared if the names begin alike too.
        start = "" if effect is None or is_telling(effect) else spaced(record.name).partition(" ")[0]
        cells = tuple(record.cells[i] for i in (*controls, *sizes))
        if effect and effect.arms:
            keyed.append((record.name, (effect.arms[1], start)))
        elif len(cells) > 1 and controls and any(re.search("[1-9]", record.cells[i]) for i in controls):
            keyed.append((record.name, cells))
    _report(
        review,
        "same-control",
        [names for _, names in _groups(keyed)],
        "their control arms are identical, so they may share one.",
    )


def _pool_of_the_rest(review: Review, effects: Mapping[str, Effect]) -> None:
    """A summary row under an unknown name would count every patient twice."""
    if len(effects) < 3:
        return
    name = min(effects, key=lambda key: effects[key].se)
    row, others = effects[name], [effect for key, effect in effects.items() if key != name]
    weights = np.array([(row.se / other.se) ** 2 for other in others])
    if abs(weights.sum() - 1) > 0.15:
        return
    pooled = np.average([other.estimate for other in others], weights=weights)
    if abs(pooled - row.estimate) / row.se < 0.1 + min(row.rounding, 0.2):
        review.doubts.add(
            "independence",
            "pool-of-the-rest",
            f"Check {name}: its result is that of all other rows pooled. "
            "If it is their summary and no trial of its own, remove it.",
            [name],
        )


def check(review: Review, effects: Mapping[str, Effect]) -> None:
    _by_registry(review)
    _by_results(review, effects)
    _by_name(review)
    _pool_of_the_rest(review, effects)
    remarks = [text for i, m in enumerate(review.found.columns) if not m.role for text in review.values(i)]
    for text in [
        text for text in (*review.found.asides, *remarks) if " " in text and mentions(text, "overlap")
    ][:1]:
        review.doubts.add(
            "independence",
            "remark",
            f"Check the remark {brief(text, 100)}: rows may share patients. {_REMEDY}",
            facts=[text],
        )
