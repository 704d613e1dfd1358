"""Tables with one row an arm, turned into one row a trial."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from ..columns.evidence import free_columns
from ..columns.headers import arm_statistic, is_result
from ..columns.layout import Layout
from ..columns.pairs import SHORT_STATISTICS, counts_within_totals
from ..columns.vocabulary import compact, is_listed, mentions
from ..columns.words import is_control, tokens_of
from ..source import HIDDEN, Row, Source, check_shape, fold, unique

_SPREADS = {"sd", "se", "variance"}
_NAMES_FOR_ARMS = {
    "arm",
    "group",
    "t",
    "treatment",
    "trt",
    "intervention",
    "drug",
    "grupo",
    "groupe",
    "gruppe",
}
_WORDS = {"events": "events", "total": "N", "sd": "SD", "time": "person-time"}


def _statistics(layout: Layout) -> dict[int, str]:
    """The columns that give one arm's data, if that is all the results there are."""
    found = {}
    for i, name in enumerate(layout.source.header):
        statistic = "events" if layout.sample.holds_fractions(i) else arm_statistic(name)
        statistic = statistic or SHORT_STATISTICS.get(compact(name))
        if statistic and not layout.sample.is_text(i):
            found[i] = statistic
        if is_result(name) and (i not in found or layout.meanings[i].role not in (None, *_SPREADS)):
            return {}
    if set(found.values()) == {"total"}:
        totals, free = list(found)[:1], free_columns(layout.meanings, layout.sample)
        counts = [i for i in free if i not in found and counts_within_totals(layout.sample, [i], totals)]
        counts = [i for i in counts if len(set(layout.sample.cells(i))) > 2]  # 0 and 1 would be a code
        found |= dict.fromkeys(counts, "events") if len(counts) == 1 else {}
    kinds = set(found.values())
    has_counts = kinds & {"events", "percent"} and kinds & {"total", "nonevents", "time"}
    has_fractions = any(map(layout.sample.holds_fractions, found))
    has_means = "mean" in kinds and len(kinds) > 1
    return found if has_counts or has_fractions or has_means else {}


def _is_control(entry: str) -> bool:
    return is_control(entry) or is_listed(entry, "no") or fold(entry) in ("c", "none")


def _arm_column(layout: Layout, trials: list[list[Row]], statistics: dict[int, str]) -> int | None:
    header = layout.source.header

    def tells_arms_apart(i: int) -> bool:
        return all(len({fold(row.cells[i]) for row in rows}) == len(rows) for rows in trials)

    def likelihood(i: int) -> tuple[bool, bool]:
        has_control = all(any(_is_control(row.cells[i]) for row in rows) for rows in trials if len(rows) > 1)
        return compact(header[i]) in _NAMES_FOR_ARMS or tokens_of(header[i]) in (
            ("treatment",),
            ("name",),
        ), has_control

    free = [i for i in range(len(header)) if i not in statistics and i != layout.name_column]
    fitting = [i for i in free if tells_arms_apart(i) and any(likelihood(i))]
    return max(
        (i for i in fitting if likelihood(i)[0] or not mentions(header[i], "parts_of_a_trial")),
        key=likelihood,
        default=None,
    )


def one_row_a_trial(source: Source) -> Source:
    """Each active arm gets a row beside its trial's control. Any other table is returned as it is."""
    layout = Layout(source)
    statistics = _statistics(layout)
    if not statistics or layout.name_column is None:
        return source
    grouped: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    name = ""
    for index in layout.trial_rows:
        row = source.rows[index]
        name = row.cells[layout.name_column] or name  # a merged cell names its first row only
        cells = (*row.cells[: layout.name_column], name, *row.cells[layout.name_column + 1 :])
        years = [cells[i] for i, meaning in enumerate(layout.meanings) if meaning.role in ("year", "outcome")]
        grouped[fold(name), *years].append(Row(cells))
    trials = list(grouped.values())
    if all(len(rows) == 1 for rows in trials):
        return source
    arm = _arm_column(layout, trials, statistics)
    return source if arm is None else _side_by_side(layout, trials, statistics, arm)


def _side_by_side(layout: Layout, trials: list[list[Row]], statistics: dict[int, str], arm: int) -> Source:
    source = layout.source
    knows_control = all(any(_is_control(row.cells[arm]) for row in rows) for rows in trials if len(rows) > 1)
    sides = ("treatment", "control") if knows_control else ("1", "2")
    columns = [i for i in range(len(source.header)) if i != arm]
    differing = [
        i
        for i in columns
        if i in statistics or any(len({fold(r.cells[i]) for r in rows}) > 1 for rows in trials)
    ]
    differing = [i for i in differing if source.header[i] != HIDDEN]
    shared = [i for i in columns if i not in differing]

    def title(i: int) -> str:
        is_clear = i not in statistics or arm_statistic(source.header[i]) == statistics[i]
        return source.header[i] if is_clear else f"{source.header[i]}: {_WORDS[statistics[i]]}"

    header = [source.header[i] for i in shared]
    for side in sides:
        header += [f"{side.capitalize()} arm" if knows_control else f"Arm {side}"]
        header += [f"{title(i)} ({side if knows_control else f'arm {side}'})" for i in differing]
    rows, nothing = [], Row(("",) * len(source.header))
    for trial in trials:
        control = (
            next((row for row in trial if _is_control(row.cells[arm])), trial[-1]) if trial[1:] else nothing
        )
        for active in (row for row in trial if row is not control):
            cells = [max(active.cells[i], control.cells[i]) for i in shared]  # hidden if either row is
            for row in (active, control):
                label = row.cells[arm]
                is_code = is_listed(label, "yes") or is_listed(label, "no")
                cells += [
                    f"{source.header[arm]} = {label}" if is_code else label,
                    *(row.cells[i] for i in differing),
                ]
            rows.append(Row(tuple(cells)))
    check_shape(len(rows), len(header))
    for index, kind in layout.kinds.items():
        if kind != "trial":
            cells = [""] * len(header)
            cells[shared.index(layout.name_column or 0)] = " ".join(filter(None, source.rows[index].cells))
            rows.append(Row(tuple(cells), summary=kind == "pooled" or None))
    note = f"The table has one row an arm, named in {source.header[arm]!r}; they were put side by side."
    return replace(source, header=unique(header), rows=tuple(rows), notes=(*source.notes, note))
