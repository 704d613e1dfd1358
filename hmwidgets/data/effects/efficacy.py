"""Vaccine efficacy, which is one minus a ratio, often in per cent."""

from __future__ import annotations

from dataclasses import replace

from ..cells import Limits, Number
from ..columns.words import tokens_of, unqualified
from .estimates import Printed
from .scan import Record, Scan


def as_ratios(scan: Scan, rows: dict[str, Printed], column: int) -> dict[str, Printed]:
    header = scan.layout.source.header[column]
    values = [
        number.value for row in rows.values() if row.limits for number in (row.estimate, row.limits.high)
    ]
    says_percent = "%" in unqualified(header) or "(%)" in header or "percent" in tokens_of(header)
    marked = any("%" in record.cells[column].partition("(")[0] for record in scan.records)
    in_percent = marked or max(values, default=0) > 1
    if says_percent and not in_percent:
        scan.doubt("scale", f"Check the column {header!r}: no value is above 1, so 0.5 was read as 50%.")
    unit = 100 if in_percent else 1

    def complement(number: Number) -> Number:
        return Number(round(1 - number.value / unit, 12), number.rounding / unit)

    def convert(record: Record) -> Printed | None:
        if (row := rows.get(record.name)) is None:
            return None
        if row.limits is None:
            raise record.fail(column, "needs its confidence limits, since an efficacy is not symmetric")
        if (
            row.estimate.value >= unit
            or not row.limits.low.value <= row.estimate.value <= row.limits.high.value
        ):
            raise record.fail(column, "must lie between its limits and below 100%; give the counts instead")
        limits = Limits(complement(row.limits.high), complement(row.limits.low), row.limits.level)
        return replace(row, estimate=complement(row.estimate), se=None, limits=limits)

    scan.reading.append("Each efficacy was turned into a risk ratio, 1 − efficacy; a lower one is benefit.")
    return {name: row for name, row in scan.each(convert).items() if row}
