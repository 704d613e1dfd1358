"""Reported estimates with a standard error, a variance, confidence limits or the arms' sizes."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

from ...core.checks import listing
from ...core.trials import RATIOS, normal_quantile
from ..cells import Limits, Number
from ..grid import number_text
from ..roles import UNCERTAINTY_ROLES, both
from .effect import Effect
from .means import standardised_se
from .scan import Record, RowError, Scan


@dataclass(frozen=True)
class Printed:
    """One row's numbers as they stand, before anyone knows their scale."""

    record: Record
    estimate: Number
    se: float | None
    limits: Limits | None
    limits_column: int


def has_uncertainty(scan: Scan) -> bool:
    # A column that is there but empty still counts, so that each row is reported as incomplete.
    cells = (record.cells[scan.roles["estimate"]] for record in scan.records)
    return any(map(scan.has, UNCERTAINTY_ROLES)) or any(
        re.search(r"[(\[;±]|\+/-|ci", cell, re.I) for cell in cells
    )


def takes_se_from_sizes(scan: Scan) -> bool:
    return scan.recipe.measure == "SMD" and scan.has(*both("total")) and not has_uncertainty(scan)


def level_in_column(scan: Scan, record: Record) -> float | None:
    if (column := scan.column("level")) is None or not record.filled(column):
        return None
    level = record.read(column, lambda cell: scan.parser.number(cell.partition("%")[0])).value
    if not 0.5 <= (level := level / 100 if level > 1 else level) < 1:
        raise record.fail(column, "is not a confidence level such as 95%")
    return level


def _limits(scan: Scan, record: Record, column: int, rest: str) -> tuple[Limits | None, int]:
    parser = scan.parser
    if rest:
        limits = record.read(column, lambda _: parser.limits(rest))
    elif (pair := scan.column("interval")) is not None and pair != column and record.filled(pair):
        limits, column = record.read(pair, parser.limits), pair
    else:
        lower, upper = scan.column("lower"), scan.column("upper")
        if lower is None or upper is None or not (record.filled(lower) or record.filled(upper)):
            return None, column
        limits, column = Limits(record.read(lower, parser.number), record.read(upper, parser.number)), lower
    level = limits.level or record.trial.level or level_in_column(scan, record) or scan.recipe.ci_level
    return Limits(limits.low, limits.high, level), column


def is_percent(cell: str) -> bool:
    return "%" in cell and re.match(r"[^(\[;%]*?\d ?%(?! ?[A-Za-z])", cell[:200]) is not None


def _as_stored(scan: Scan, record: Record) -> Record:
    """An estimate and its limits that a workbook all displays as percentages are just fractions."""
    filled = [i for role in ("estimate", *UNCERTAINTY_ROLES) if (i := scan.roles.get(role)) is not None]
    filled = [i for i in filled if record.cells[i]]
    if not all(re.fullmatch(r"-?[\d.]+(e[-+]\d+)?%", record.cells[i]) for i in filled):
        return record
    stored = {i: number_text(float(f"{record.read(i, scan.parser.number).value / 100:.14g}")) for i in filled}
    return replace(record, cells=tuple(stored.get(i, cell) for i, cell in enumerate(record.cells)))


def _standard_error(scan: Scan, record: Record, estimates: int) -> float | None:
    for role in ("se", "variance"):
        if (column := scan.column(role)) is not None and column != estimates and record.filled(column):
            value = record.read(column, scan.parser.number).value
            if value == 0 and scan.recipe.zero_is_empty:
                continue
            if value <= 0:
                raise record.fail(column, "must be above 0")
            if is_percent(record.cells[column]) != is_percent(record.cells[estimates]):
                raise record.fail(column, "and its estimate must both be percentages, or neither")
            return value if role == "se" else math.sqrt(value)
    return None


def _se_from_sizes(scan: Scan, record: Record, estimate: float) -> float:
    sizes = [scan.whole_number(record, role) for role in both("total")]
    if min(sizes) < 2 or abs(estimate) > 1e100:
        raise record.fail(scan.roles["estimate"], "needs a finite size and at least 2 patients in each arm")
    return standardised_se(estimate, *sizes)


def read_printed(scan: Scan) -> dict[str, Printed]:
    column, from_sizes = scan.required("estimate", "the estimate"), takes_se_from_sizes(scan)
    if from_sizes:
        scan.reading.append("Standard errors come from each standardised difference and its arms' sizes.")

    def read(record: Record) -> Printed:
        record = _as_stored(scan, record) if scan.recipe.percent_is_format else record
        estimate, rest = record.read(column, scan.parser.split)
        se = (
            _se_from_sizes(scan, record, estimate.value)
            if from_sizes
            else _standard_error(scan, record, column)
        )
        if scan.shares_cell("se", "estimate") and rest:
            se, rest = record.read(column, lambda _: scan.parser.number(rest)).value, ""
            if se <= 0:
                raise record.fail(column, "must have a standard error above 0")
        limits, limits_column = _limits(scan, record, column, rest)
        if se is None and limits is None:
            spreads = [i for i, role in scan.used.items() if role in ("se", "variance", "lower", "interval")]
            if not spreads:
                raise record.fail(column, "comes without a standard error or both confidence limits")
            raise RowError(f"column {record.header[spreads[0]]!r}: the value is missing.")
        return Printed(record, estimate, se, limits, limits_column)

    return scan.each(read)


def on_scale(number: Number, take_logs: bool) -> Number:
    return Number(math.log(number.value), number.rounding / number.value) if take_logs else number


def off_centre(row: Printed, take_logs: bool) -> float:
    """How far the estimate lies from the middle of its limits, beyond rounding, as a share of their span."""
    assert row.limits is not None
    middle, low, high = (on_scale(n, take_logs) for n in (row.estimate, row.limits.low, row.limits.high))
    slack = middle.rounding + (low.rounding + high.rounding) / 2
    span = high.value - low.value
    return max(0.0, abs(middle.value - (low.value + high.value) / 2) - slack) / span if span > 0 else 0.0


def se_from_limits(limits: Limits, take_logs: bool) -> Number:
    low, high = on_scale(limits.low, take_logs), on_scale(limits.high, take_logs)
    width = 2 * normal_quantile(limits.level or 0.95)
    return Number((high.value - low.value) / width, (low.rounding + high.rounding) / width)


def _check(row: Printed, column: int, take_logs: bool, is_efficacy: bool) -> None:
    record, limits = row.record, row.limits
    if take_logs and row.estimate.value <= 0:
        raise record.fail(column, "cannot be a ratio, which is above 0; is it a logarithm?")
    if take_logs and is_percent(record.cells[column]) and not is_efficacy:
        raise record.fail(column, "is a percentage; write a ratio as a plain number, such as 0.74")
    if limits is None:
        return
    low, high = limits.low.value, limits.high.value
    if take_logs and low < 0 and row.se is None:
        raise record.fail(row.limits_column, "has a limit that is not above 0, which no ratio can have")
    if low >= high:
        raise record.fail(
            row.limits_column, f"gives the limits {low:g} and {high:g}; the lower must be smaller"
        )
    if not low <= row.estimate.value <= high:
        raise record.fail(column, f"lies outside its limits, {low:g} to {high:g}")


def _from_upper_limit(scan: Scan, row: Printed) -> Number:
    """For a ratio whose lower limit was rounded to 0."""
    assert row.limits is not None
    middle, high = on_scale(row.estimate, True), on_scale(row.limits.high, True)
    if high.value <= middle.value:
        raise row.record.fail(row.limits_column, "has too few digits to give a standard error")
    scan.doubts.add(
        "scale",
        "zero-limit",
        f"Check {row.record.name}: its lower limit is printed as 0, so its standard error comes from the "
        "upper limit alone. Enter more digits if you have them.",
        [row.record.name],
    )
    quantile = normal_quantile(row.limits.level or 0.95)
    return Number((high.value - middle.value) / quantile, (high.rounding + middle.rounding) / quantile)


def _describe_limits(scan: Scan) -> None:
    stated = listing([f"{100 * level:g}%" for level in sorted({level or 0.95 for level in scan.levels})])
    assumed = " (the table does not say)" if None in scan.levels else ""
    scan.reading.append(f"Standard errors come from the limits, read as {stated} limits{assumed}.")


def to_effects(scan: Scan, rows: dict[str, Printed]) -> dict[str, Effect]:
    recipe, column = scan.recipe, scan.roles["estimate"]
    take_logs, prefer_limits = recipe.takes_logs, recipe.limits_first
    lopsided, conflicting, from_se = [], [], []

    def convert(record: Record) -> Effect | None:
        if (row := rows.get(record.name)) is None:
            return None
        _check(row, column, take_logs, recipe.is_efficacy)
        estimate = on_scale(row.estimate, take_logs)
        se, printed = None if row.se is None else Number(row.se, 0.0), None
        if row.limits is not None and not (take_logs and row.limits.low.value <= 0):
            implied = se_from_limits(row.limits, take_logs)
            # Stata's SE beside a ratio is that of the ratio itself.
            forms = (
                [] if se is None else [se.value, se.value / row.estimate.value if prefer_limits else se.value]
            )
            if (
                forms
                and min(abs(form - implied.value) for form in forms) > 0.15 * implied.value + implied.rounding
            ):
                conflicting.append(record.name)
            if se is None or prefer_limits:
                se = implied
                scan.levels.add(row.limits.level)
                if row.limits.level in (None, 0.95) and take_logs == (recipe.measure in RATIOS):
                    printed = row.limits.low.value, row.limits.high.value
                if off_centre(row, take_logs) > 0.1:
                    lopsided.append(record.name)
        if se is None:
            se = _from_upper_limit(scan, row)
        if se.value == row.se:
            from_se.append(record.name)
        slack = (estimate.rounding + abs(estimate.value) * se.rounding / se.value) / se.value
        return Effect(estimate.value, se.value, slack, printed)

    effects = {name: effect for name, effect in scan.each(convert).items() if effect}
    if scan.levels:
        _describe_limits(scan)
    if from_se and take_logs:
        scan.reading.append("The standard errors are taken to be those of the ratios' logarithms.")
    if conflicting:
        used = "limits were" if prefer_limits else "standard error was"
        message = f"Check {listing(conflicting)}: standard error and limits disagree. The {used} used."
        scan.doubts.add("level", "se-and-limits", message, conflicting, facts=[prefer_limits])
    if lopsided:
        message = (
            f"Check {listing(lopsided)}: the estimate lies far from the middle of its limits. "
            "One of the three numbers may be mistyped, or the measure may be another one."
        )
        scan.doubts.add("scale", "lopsided", message, lopsided)
    return effects
