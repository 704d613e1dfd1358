"""Columns that pair up by arm: ``xt nt xc nc``, ``n.amlo n.plac``, ``mi.t mi.c``."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

from ....core.checks import Array
from ...lexicon.vocabulary import compact, inverted, mentions, spaced
from ...lexicon.words import ABOUT_EFFECT, UNCERTAINTY, arm_of, measure_named, tokens_of
from ...roles import ARMS, UNCERTAINTY_ROLES
from .headers import Meaning, arm_meaning, arm_statistic, is_another_quantity
from .sample import Sample

SHORT_STATISTICS = inverted("short")
_LONGEST_GLUED_MARK = 4  # "ctrl" in "nctrl"
_COUNTER = r"(year|month|week|day|visit|vitamin|hepatitis|type|phase)$"  # "year 1" is no arm


@dataclass(frozen=True)
class Pairing:
    """Columns whose names differ only in a mark for the arm, by the rest of their name."""

    marks: tuple[str, str]
    columns: dict[str, tuple[int, int]]
    knows_control: bool  # if so, it comes second


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Each way to take a name apart into an arm's mark and the rest."""
    words = spaced(header).split()
    for i, word in enumerate(words):
        if not re.search(_COUNTER, "".join(words[:i])):
            yield word, " ".join(words[:i] + words[i + 1 :])
    if len(words) == 1:
        for length in range(1, min(_LONGEST_GLUED_MARK + 1, len(word))):
            for mark, rest in ((word[:length], word[length:]), (word[-length:], word[:-length])):
                if arm_of(mark):
                    yield mark, rest


def statistic_in_pair(stem: str) -> str | None:
    return arm_statistic(stem) or SHORT_STATISTICS.get(compact(stem))


def _oriented(marks: tuple[str, str], columns: dict[str, tuple[int, int]]) -> Pairing:
    first, second = map(arm_of, marks)
    if first != second and (first == "control" or second == "treatment"):
        return Pairing(marks[::-1], {stem: pair[::-1] for stem, pair in columns.items()}, first == "control")
    return Pairing(marks, columns, second == "control" and first != "control")


@lru_cache(maxsize=8)
def pairing_of(header: Sequence[str]) -> Pairing | None:
    """The two marks that account for most columns with an arm's statistic."""
    by_stem: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(header):
        for mark, stem in _splits(name):
            is_no_arm = arm_statistic(mark) or {*ABOUT_EFFECT, *UNCERTAINTY} & set(tokens_of(mark))
            if stem and not is_no_arm and not is_another_quantity(name):
                by_stem[stem].setdefault(mark, column)
    by_marks: dict[tuple[str, str], dict[str, tuple[int, int]]] = defaultdict(dict)
    for stem, columns in by_stem.items():
        for first, second in combinations(sorted(columns), 2):
            by_marks[first, second][stem] = columns[first], columns[second]

    def merit(pairing: Pairing) -> tuple[bool, int, int]:
        known = sum(statistic_in_pair(stem) is not None for stem in pairing.columns)
        return pairing.knows_control, known, len(pairing.columns)

    pairings = [_oriented(marks, columns) for marks, columns in by_marks.items() if len(columns) > 1]
    return max((pairing for pairing in pairings if merit(pairing)[1]), key=merit, default=None)


def _are_counts(values: Array | None) -> bool:
    """Whether the first row holds whole numbers from 0 up to the second's."""
    return values is not None and bool(
        ((values[0] % 1 == 0) & (values[0] >= 0) & (values[0] <= values[1])).all()
    )


def counts_within_totals(sample: Sample, pair: Sequence[int], totals: Sequence[int]) -> bool:
    return all(_are_counts(sample.together(*columns)) for columns in zip(pair, totals, strict=True))


def statistics_of(pairing: Pairing, sample: Sample) -> dict[str, Meaning]:
    """What each pair of columns holds, by its name or else by its values. The role is without its arm."""
    named = {stem: statistic_in_pair(stem) for stem in pairing.columns}
    totals = next((pairing.columns[stem] for stem, name in named.items() if name == "total"), None)
    has_spread = bool({"sd", "se", "variance"} & set(named.values()))
    found = {}
    for stem, pair in pairing.columns.items():
        header = sample.header[pair[0]]
        if measure_named(stem) or any(map(sample.is_text, pair)):
            continue
        if statistic := (arm_statistic(header) or named[stem]):
            found[stem] = replace(arm_meaning(header, statistic, ""), role=statistic)
        elif mentions(stem, "baseline") or mentions(stem, "harmless"):
            continue
        elif has_spread and "mean" not in named.values() and "median" not in stem:
            found[stem] = Meaning("mean", 2, proof="it stands beside each arm's spread")
        elif "time" in named.values() and "events" not in named.values() and not totals:
            found[stem] = Meaning("events", 2, proof="it stands beside each arm's person-time")
        elif totals and not has_spread and counts_within_totals(sample, pair, totals):
            found[stem] = Meaning("events", 2, proof="its whole numbers stay within each arm's total")
    return found


def assign_pairs(found: list[Meaning], sample: Sample) -> None:
    pairing = pairing_of(sample.header)
    if pairing is None or not pairing.knows_control:
        return
    for stem, meaning in statistics_of(pairing, sample).items():
        roles = [f"{meaning.role}_{arm}" for arm in ARMS]
        columns = pairing.columns[stem]
        if meaning.role == "events" and not any(other.role in UNCERTAINTY_ROLES for other in found):
            for column in (i for i in columns if found[i].normal):  # tE beside tN, cE and cN is not R's TE
                found[column] = Meaning()
        if all(found[i].role in (None, role) for i, role in zip(columns, roles, strict=True)):
            for column, role in zip(columns, roles, strict=True):
                found[column] = found[column] if found[column].role else replace(meaning, role=role)
