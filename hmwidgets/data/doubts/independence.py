"""Whether the rows are separate trials that share no patients."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from ...core.checks import brief, listing
from ..columns.vocabulary import VOCABULARY, listed, mentions, pattern, plain, spaced
from ..effects.effect import Effect
from ..effects.scan import Scan

_REMEDY = "Keep one row for each set of patients."
_REGISTRY_NUMBER = re.compile(
    r"\b(NCT ?\d{8}|ISRCTN ?\d{8}|ACTRN ?\d{14}|DRKS ?\d{8}|UMIN ?\d{9}|ChiCTR[\w-]{8,}|20\d\d-\d{6}-\d\d)\b",
    re.I,
)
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


def _report(scan: Scan, groups: Iterable[list[str]], reason: str) -> None:
    """One doubt for all groups, leaving out those that an earlier one covers."""
    known = [set(doubt.trials) for doubt in scan.doubts if doubt.kind == "independence"]
    fresh = [names for names in groups if not any(set(names) <= covered for covered in known)]
    if fresh:
        shown = "; ".join(listing(names) for names in fresh[:6]) + ("; and more" if len(fresh) > 6 else "")
        everyone = dict.fromkeys(name for names in fresh for name in names)
        scan.doubt("independence", f"Check {shown}: {reason} {_REMEDY}", everyone)


def _whole_trial(name: str) -> str:
    """A row's name without the dose, time, subgroup or population in it."""
    return " ".join(listed("subgroups").sub("", spaced(_PART_OF_A_TRIAL.sub("", plain(name)))).split())


def _by_name(scan: Scan) -> None:
    layout, names = scan.layout, [record.name for record in scan.records]
    if layout.repeated:
        repeated = set(layout.repeated)
        scan.doubt(
            "independence",
            f"{listing(layout.repeated)}: the same name stands in several rows. They count as separate, "
            "independent trials; check that they share no patients.",
            [name for name in names if name in repeated or name.rpartition(" (")[0] in repeated],
        )
    if pooled := [name for name in names if re.search(r"\b(pooled|combined)\b", name, re.I)]:
        scan.doubt(
            "independence",
            f"Check {listing(pooled)}: remove any row that pools others in this table.",
            pooled,
        )
    header = "" if layout.name_column is None else layout.source.header[layout.name_column]
    if (
        mentions(header, "parts_of_a_trial")
        and layout.meanings[layout.name_column or 0].role != "name"
        and len(names) > 1
    ):
        _report(scan, [names], f"under {header!r}, the rows look like parts of one trial, not like trials.")
    wholes = {name: _whole_trial(name) for name in names}
    parts = [
        group for _, group in _groups(wholes.items()) if any(wholes[name] != spaced(name) for name in group)
    ]
    _report(scan, parts, "these names look like doses, subgroups, populations or time points of one trial.")


def _by_registry(scan: Scan) -> None:
    numbers = (
        (record.name, number.upper().replace(" ", ""))
        for record in scan.records
        for number in _REGISTRY_NUMBER.findall(" ".join(cell[:200] for cell in record.cells))
    )
    _report(scan, [names for _, names in _groups(numbers)], "they have the same registry number.")


def _by_results(scan: Scan, effects: Mapping[str, Effect]) -> None:
    def is_telling(effect: Effect) -> bool:
        # Small control arms agree by chance, and the more often the more trials there are.
        enough = 4 + len(effects) / 4
        return effect.arms is None or effect.arms[1].events is None or effect.arms[1].events >= enough

    telling = {name: effect for name, effect in effects.items() if is_telling(effect)}
    same = _groups((name, (effect.estimate, effect.se)) for name, effect in telling.items())
    _report(
        scan,
        [names for _, names in same],
        "all their results are the same, as if one trial were listed twice.",
    )
    controls = [i for i, m in enumerate(scan.layout.meanings) if m.role in ("events_control", "mean_control")]
    sizes = [i for role in ("total", "nonevents", "sd", "time") for i in scan.columns(f"{role}_control")]
    keyed: list[tuple[str, Hashable]] = []
    for record in scan.records:
        effect = effects.get(record.name)
        # However few its events, a control arm is shared if the names begin alike too.
        start = "" if effect is None or is_telling(effect) else spaced(record.name).partition(" ")[0]
        cells = tuple(record.cells[i] for i in (*controls, *sizes))
        if effect and effect.arms:
            keyed.append((record.name, (effect.arms[1], start)))
        elif controls and any(re.search("[1-9]", record.cells[i]) for i in controls):
            keyed.append((record.name, cells))
    _report(
        scan,
        [names for _, names in _groups(keyed)],
        "their control arms are identical, so they may share one.",
    )


def _pool_of_the_rest(scan: Scan, effects: Mapping[str, Effect]) -> None:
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
        scan.doubt(
            "independence",
            f"Check {name}: its result is that of all other rows pooled. "
            "If it is their summary and no trial of its own, remove it.",
            [name],
        )


def check(scan: Scan, effects: Mapping[str, Effect]) -> None:
    _by_registry(scan)
    _by_results(scan, effects)
    _by_name(scan)
    _pool_of_the_rest(scan, effects)
    remarks = [
        text for i, m in enumerate(scan.layout.meanings) if not m.role for text in scan.layout.values(i)
    ]
    for text in [
        text for text in (*scan.layout.asides, *remarks) if " " in text and mentions(text, "overlap")
    ][:1]:
        scan.doubt("independence", f"Check the remark {brief(text, 100)}: rows may share patients. {_REMEDY}")
