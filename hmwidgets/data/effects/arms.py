"""Effect sizes from the two arms' counts or means, by the formulas that metafor's escalc uses."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...core.checks import listing
from ...core.trials import MEASURES, RATIOS
from ..columns.layout import Layout
from ..roles import ARMS
from .scan import Record, RowError, Scan

FROM_COUNTS, FROM_MEANS = ("OR", "RR", "RD"), ("MD", "SMD")


@dataclass(frozen=True)
class Effect:
    """An estimate and its standard error, on the log scale for ratios."""

    estimate: float
    se: float
    rounding: float = 0.0  # how far the printed digits may have moved estimate / se
    limits: tuple[float, float] | None = None  # as printed, if they are the 95% limits behind se


def computable(layout: Layout) -> tuple[str, ...]:
    """The measures that the table's arm-level columns allow."""
    counts = layout.has("events_treatment", "events_control")
    means = layout.has("mean_treatment", "mean_control", "total_treatment", "total_control")
    return (FROM_COUNTS if counts else ()) + (FROM_MEANS if means else ())


def _required(scan: Scan, role: str, what: str) -> int:
    column = scan.column(role)
    if column is None:
        raise RowError(f"no column gives {what} of the {role.rpartition('_')[2]} arm.")
    return column


def _count(scan: Scan, record: Record, column: int) -> float:
    count, total = record.read(column, scan.parser.count)
    if total is not None:
        raise record.fail(column, "must be a single number")
    return count


def _arm_counts(scan: Scan, record: Record, arm: str) -> tuple[float, float]:
    column = _required(scan, f"events_{arm}", "the events")
    events, total = record.read(column, scan.parser.count)
    if total is None:
        if not scan.layout.has(f"total_{arm}") and scan.layout.has(f"nonevents_{arm}"):
            total = events + _count(scan, record, _required(scan, f"nonevents_{arm}", "the non-events"))
        else:
            total = _count(scan, record, _required(scan, f"total_{arm}", "the number of patients"))
    if events > total or total == 0:
        raise record.fail(column, f"events are impossible among {total:g} patients")
    return events, total - events


def two_by_two(scan: Scan, record: Record) -> tuple[float, ...]:
    return tuple(count for arm in ARMS for count in _arm_counts(scan, record, arm))


def from_counts(counts: tuple[float, ...], measure: str) -> Effect:
    a, b, c, d = (count + (0.5 if 0 in counts else 0) for count in counts)
    treated, control = a + b, c + d
    if measure == "OR":
        return Effect(math.log(a * d / (b * c)), math.sqrt(1 / a + 1 / b + 1 / c + 1 / d))
    if measure == "RR":
        return Effect(math.log(a / treated / (c / control)), math.sqrt(b / a / treated + d / c / control))
    return Effect(a / treated - c / control, math.sqrt(a * b / treated**3 + c * d / control**3))


def _arm_summary(scan: Scan, record: Record, arm: str) -> tuple[float, float, float]:
    column = _required(scan, f"mean_{arm}", "the mean")
    mean, rest = record.read(column, scan.parser.split)
    if scan.layout.meanings[column].with_spread and rest:
        sd = record.read(column, lambda _: scan.parser.number(rest)).value
    else:
        column = _required(scan, f"sd_{arm}", "the standard deviation")
        sd = record.read(column, scan.parser.number).value
    if not 1e-100 < sd < 1e100:
        raise record.fail(column, "must give a standard deviation above 0")
    column = _required(scan, f"total_{arm}", "the number of patients")
    if (patients := _count(scan, record, column)) < 2:
        raise record.fail(column, "is too few patients for a standard deviation")
    return mean.value, sd, patients


def from_means(scan: Scan, record: Record, measure: str) -> Effect:
    (mean1, sd1, n1), (mean2, sd2, n2) = (_arm_summary(scan, record, arm) for arm in ARMS)
    if measure == "MD":
        return Effect(mean1 - mean2, math.sqrt(sd1**2 / n1 + sd2**2 / n2))
    df = n1 + n2 - 2
    unbiased = math.exp(math.lgamma(df / 2) - math.lgamma((df - 1) / 2)) / math.sqrt(df / 2)
    g = unbiased * (mean1 - mean2) / math.sqrt(((n1 - 1) * sd1**2 + (n2 - 1) * sd2**2) / df)
    return Effect(g, math.sqrt(1 / n1 + 1 / n2 + g * g / (2 * (n1 + n2))))


def effect_of(scan: Scan, record: Record, measure: str) -> Effect:
    if measure in FROM_MEANS:
        return from_means(scan, record, measure)
    return from_counts(two_by_two(scan, record), measure)


def leave_out_eventless(scan: Scan, measure: str) -> None:
    if measure not in RATIOS or "OR" not in computable(scan.layout):
        return
    columns = [scan.layout.candidates[f"events_{arm}"][0] for arm in ARMS]
    names = [
        record.name
        for record in scan.records
        if all(record.cells[i].partition("/")[0].strip() in ("0", "0.0") for i in columns)
    ]
    if names:
        scan.leave_out(names)
        scan.notes.append(f"Left out, because no events in either arm give no ratio: {listing(names, 1000)}.")


def read_effects(scan: Scan, measure: str) -> dict[str, Effect]:
    leave_out_eventless(scan, measure)
    kind = "Hedges' g" if measure == "SMD" else MEASURES[measure]
    basis = "means and standard deviations" if measure in FROM_MEANS else "counts"
    scan.reading.append(f"Each {kind} (treatment against control) was calculated from the {basis}.")
    if measure in FROM_MEANS:
        return scan.each(lambda record: from_means(scan, record, measure))
    tables = scan.each(lambda record: two_by_two(scan, record))
    if zeros := [name for name, counts in tables.items() if 0 in counts]:
        scan.notes.append(f"A count is zero, so 0.5 was added to all four cells of {listing(zeros, 1000)}.")
    return {name: from_counts(counts, measure) for name, counts in tables.items()}
