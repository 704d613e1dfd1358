"""Tables with one row an arm: which columns give an arm's data, and which rows go together."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

from ...core.checks import MAX_TRIALS, InputError, brief, listing
from ...core.doubts import Offer
from ..grid import HIDDEN, Row, fold
from ..lexicon.vocabulary import compact, is_listed, mentions
from ..lexicon.words import is_control, tokens_of
from ..roles import ARM_ROLES, ARM_STATISTICS, ARMS, TRIAL_ROLES
from ..source import Marks, Options, Question
from .chosen import is_spelled_out, said
from .columns.evidence import free_columns
from .columns.headers import Meaning, arm_meaning, arm_statistic, is_result
from .columns.pairs import SHORT_STATISTICS, counts_within_totals
from .layout import Layout
from .table import Table

_NAMES_FOR_ARMS = "arm group t treatment trt intervention drug grupo groupe gruppe".split()
_ONLY_FOR_ARMS = ARM_ROLES.keys() - TRIAL_ROLES.keys()


@dataclass(frozen=True)
class ArmRows:
    """``roles`` are among ``ARM_ROLES``; each of ``trials`` lists the rows of its arms."""

    roles: dict[int, str]
    trials: list[list[Row]]

    @property
    def arm(self) -> int | None:
        return next((column for column, role in self.roles.items() if role == "arm"), None)


def _statistics(layout: Layout) -> dict[int, str]:
    """The columns that give one arm's data."""
    chosen = said(layout.table.options) & ARM_STATISTICS.keys()
    found = {i: str(meaning.role) for i, meaning in enumerate(layout.meanings) if meaning.role in chosen}
    if is_spelled_out(layout.table.options):
        return found
    taken = layout.table.options.columns
    for i, name in enumerate(layout.table.header):
        statistic = "events" if layout.sample.holds_fractions(i) else arm_statistic(name)
        statistic = statistic or SHORT_STATISTICS.get(compact(name))
        if (
            statistic
            and statistic not in taken
            and name not in taken.values()
            and not layout.sample.holds_words(i)
        ):
            found[i] = statistic
    if set(found.values()) == {"total"} and len(counts := _could_be_events(layout, found)) == 1:
        found[counts[0]] = "events"
    return found


def _could_be_events(layout: Layout, statistics: dict[int, str]) -> list[int]:
    totals, sample = [i for i, role in statistics.items() if role == "total"][:1], layout.sample
    free = [i for i in free_columns(layout.meanings, sample) if totals and i not in statistics]
    # Zeros and ones alone would be a code.
    return [i for i in free if counts_within_totals(sample, [i], totals) and len(set(sample.cells(i))) > 2]


def _are_whole(layout: Layout, statistics: dict[int, str]) -> bool:
    kinds = set(statistics.values())
    has_counts = kinds & {"events", "percent"} and kinds & {"total", "nonevents", "time"}
    return bool(
        has_counts
        or any(map(layout.sample.holds_fractions, statistics))
        or ("mean" in kinds and len(kinds) > 1)
    )


def _is_control(entry: str) -> bool:
    return is_control(entry) or is_listed(entry, "no") or fold(entry) in ("c", "none")


def _arm_column(layout: Layout, trials: list[list[Row]], statistics: dict[int, str]) -> int | None:
    header, options = layout.table.header, layout.table.options
    if "arm" in options.columns:
        return next(iter(layout.with_role("arm")), None)

    def tells_arms_apart(i: int) -> bool:
        return all(len({fold(row.cells[i]) for row in rows}) == len(rows) for rows in trials)

    def likelihood(i: int) -> tuple[bool, bool, bool]:
        entries = layout.values(i)
        has_control = all(any(_is_control(row.cells[i]) for row in rows) for rows in trials if len(rows) > 1)
        is_named_so = compact(header[i]) in _NAMES_FOR_ARMS or tokens_of(header[i]) in (
            ("treatment",),
            ("name",),
        )
        return (
            options.control is not None and fold(options.control) in map(fold, entries),
            is_named_so,
            has_control,
        )

    free = [i for i in range(layout.table.width) if i not in statistics and i != layout.name_column]
    fitting = [i for i in free if tells_arms_apart(i) and any(likelihood(i))]
    likely = (i for i in fitting if any(likelihood(i)[:2]) or not mentions(header[i], "parts_of_a_trial"))
    return max(likely, key=likelihood, default=None)


def _by_trial(layout: Layout) -> list[list[Row]]:
    grouped: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    column, name = layout.name_column, ""
    further = [i for i, meaning in enumerate(layout.meanings) if meaning.role in ("year", "outcome")]
    for row in (layout.table.rows[index] for index in layout.trial_rows if column is not None):
        assert column is not None
        name = row.cells[column] or name  # a merged cell names its first row only
        cells = (*row.cells[:column], name, *row.cells[column + 1 :])
        grouped[fold(name), *(cells[i] for i in further)].append(Row(row.number, cells))
    return list(grouped.values())


def arm_rows_in(layout: Layout) -> ArmRows | None:
    """None unless the user says that there is one row an arm, or the table looks so."""
    table, options = layout.table, layout.table.options
    is_said = options.shape == "arms" or (options.shape is None and bool(said(options) & _ONLY_FOR_ARMS))
    if not is_said and (
        options.shape or table.is_turned or layout.is_export or said(options) - ARM_ROLES.keys()
    ):
        return None
    statistics = _statistics(layout)
    has_other_results = any(
        is_result(name)
        and not layout.sample.holds_words(i)
        and (i not in statistics or layout.meanings[i].role not in (None, "se", "variance"))
        for i, name in enumerate(table.header)
    )
    if not is_said and (
        has_other_results
        or set(statistics.values()) <= {"se", "variance"}
        or len(layout.trial_rows) > 100 * MAX_TRIALS
    ):
        return None
    trials = _by_trial(layout)
    arm = _arm_column(layout, trials, statistics) if is_said or any(rows[1:] for rows in trials) else None
    if arm is None and not is_said:
        return None
    labels = {i: str(m.role) for i, m in enumerate(layout.meanings) if m.role in ("year", "outcome")}
    labels |= {} if layout.name_column is None else {layout.name_column: "name"}
    return ArmRows(statistics | labels | ({} if arm is None else {arm: "arm"}), trials)


def _check(layout: Layout, found: ArmRows) -> int:
    """The column of the arms' names, once the table gives all that it takes."""
    header, statistics = layout.table.header, {i: r for i, r in found.roles.items() if r in ARM_STATISTICS}
    if layout.name_column is None or found.arm is None:
        raise Question("With one row an arm, say which column names the trial and which the arm.", "shape")
    if not _are_whole(layout, statistics):
        offers = [
            Offer(
                f"“{header[i]}” counts each arm's events", {"shape": "arms", "columns": {"events": header[i]}}
            )
            for i in _could_be_events(layout, statistics)
        ]
        raise Question(
            f"The column {header[found.arm]!r} shows one row an arm, but the arms' results were not "
            "recognised. Say which columns give each arm's events and total, or its mean, SD and total.",
            "shape",
            offers,
        )
    for rows in found.trials:
        if len({fold(row.cells[found.arm]) for row in rows}) < len(rows):
            name = brief(rows[0].cells[layout.name_column])
            raise InputError(
                f"{name} has several rows for one arm. Choose the rows of one outcome and time.", "where"
            )
    return found.arm


def _control_of(rows: list[Row], arm: int, chosen: str | None) -> Row | None:
    named = (row for row in rows if chosen is not None and fold(row.cells[arm]) == fold(chosen))
    return next(named, None) or next((row for row in rows if _is_control(row.cells[arm])), None)


def _pairs(table: Table, found: ArmRows, arm: int) -> tuple[list[Row], dict[int, int]]:
    rows, controls, nothing = [], {}, Row(0, ("",) * len(table.header))
    for arms in found.trials:
        control = (_control_of(arms, arm, table.options.control) or arms[-1]) if arms[1:] else nothing
        for active in (row for row in arms if row is not control):
            cells = list(active.cells)
            if table.header[-1] == HIDDEN:
                cells[-1] = max(cells[-1], control.cells[-1])  # hidden if either row is
            rows.append(Row(active.number, (*cells, *control.cells)))
            controls[active.number] = control.number
    return rows, controls


def _column_beside(name: str, role: str | None, side: str, knows_control: bool) -> tuple[str, Meaning]:
    mark = side if knows_control else f"arm {1 + ARMS.index(side)}"
    if role == "arm":
        return mark.capitalize() + (" arm" if knows_control else ""), Meaning(
            f"label_{side}", int(not knows_control)
        )
    if role in ARM_STATISTICS:
        return f"{name} ({mark})", arm_meaning(name, role, side)
    return (name, Meaning(role)) if side == "treatment" else (f"{name} ({mark})", Meaning())


def side_by_side(layout: Layout, found: ArmRows, options: Options) -> tuple[Layout, dict[int, int]]:
    """A layout with each active arm's row before its control's, and the latter's number by the former's."""
    table, arm = layout.table, _check(layout, found)
    if options.control is not None and fold(options.control) not in map(fold, layout.values(arm)):
        arms = listing(list(map(brief, layout.values(arm))))
        raise InputError(
            f"control is {options.control!r}, which is no arm of this table; its arms are {arms}.", "control"
        )
    knows_control = all(_control_of(rows, arm, None) for rows in found.trials if rows[1:])
    rows, controls = _pairs(table, found, arm)
    columns = [
        _column_beside(name, found.roles.get(i), side, knows_control)
        for side in ARMS
        for i, name in enumerate(table.header)
    ]
    header, meanings = zip(*columns, strict=True)
    chosen: dict[str, str | None] = {}
    for role, name in table.options.columns.items():
        if role in ARM_STATISTICS and name is not None:
            column = table.column(name, "columns")
            chosen |= {
                f"{role}_{side}": header[column + i * len(table.header)] for i, side in enumerate(ARMS)
            }
        elif role == "outcome":
            chosen[role] = name
    options = replace(options, rows=None, columns=chosen, shape=options.shape and "trials")
    marks = Marks(confirmed=frozenset(controls))
    return Layout(
        Table(header, tuple(rows), len(header), options, marks, asides=tuple(layout.asides)), meanings
    ), controls
