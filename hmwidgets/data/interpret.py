"""From a table and its reading choices to Trials, for Python, command line and dashboard alike."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.checks import InputError, listing
from ..core.trials import MEASURES, RATIOS, Trials, align_reported, benefit_sign
from .columns.layout import Layout
from .columns.words import compact
from .doubts.benefit import ask_if_reversed, check_directions, warn_of_default_direction
from .doubts.hidden import warn_of_excluded_rows
from .doubts.independence import warn_of_pooled_row
from .doubts.scale import warn_of_few_degrees_of_freedom
from .effects import arms, estimates, pvalues, scale
from .effects.arms import Effect
from .effects.scan import Record, Scan
from .origin import TrialsFromTable
from .roles import ROLES
from .source import Question


@dataclass(frozen=True)
class _Effects:
    """What the table says about each trial's effect. The standard errors may be missing."""

    measure: str
    estimates: dict[str, float]
    complete: dict[str, Effect] | None = None

    @classmethod
    def of(cls, measure: str, complete: dict[str, Effect]) -> _Effects:
        return cls(measure, {name: effect.estimate for name, effect in complete.items()}, complete)


def _describe(scan: Scan, found: estimates.Scale) -> None:
    logs = "logarithms of " if found.measure in RATIOS and not found.take_logs else ""
    scan.reading.append(
        f"The estimates are {logs}{MEASURES[found.measure]}s (no effect is {int(found.take_logs)})."
    )


def _reported(scan: Scan, column: int) -> _Effects | None:
    """The table's own estimates, unless another measure is wanted that the arm data can give."""
    wanted, computable = scan.options.measure, arms.computable(scan.layout)
    named, found = estimates.named_measure(scan, column), None
    if named is None and computable and not scan.options.scale:
        probe = Scan(scan.layout)  # a reading of its own, which leaves no trace in the notes
        found = scale.from_arm_data(probe, list(estimates.read_printed(probe, column).values()))
        named = found.measure if found else None
    if wanted in computable and named != wanted and not (named is None and scan.options.scale):
        return None
    is_vague = {named, wanted} & {"ratio", "difference"} and (named in RATIOS) == (wanted in RATIOS)
    if wanted and named and wanted != named and not is_vague and "estimate" not in scan.options.columns:
        raise InputError(
            f"measure is {wanted!r}, "
            f"but the table reports {MEASURES[named]}s and nothing to calculate it from.",
            "measure",
        )
    arms.leave_out_eventless(scan, wanted or named or "")
    rows = estimates.read_printed(scan, column)
    if found is None or wanted:
        found = scale.settle(scan, list(rows.values()), column, wanted or named)
    _describe(scan, found)
    return _Effects.of(found.measure, estimates.to_effects(scan, rows, column, found))


def _directions(scan: Scan, column: int) -> _Effects:
    """Estimates that come with a p-value or z-score in place of a standard error."""
    scan.used[column] = "estimate"
    meaning = scan.layout.meanings[column]
    measure = scan.options.measure or estimates.named_measure(scan, column)
    logs = scan.options.scale == "log" or (scan.options.scale is None and (meaning.log or meaning.normal))
    printed = scan.each(lambda record: record.read(column, scan.parser.split)[0].value)
    if measure is None and not logs and all(value > 0 for value in printed.values()):
        header = scan.layout.source.header[column]
        raise Question(
            f"Does the column {header!r} hold ratios or differences? Choose the measure.", "measure"
        )
    measure = measure or ("ratio" if meaning.log else "difference")
    found = estimates.Scale(measure, measure in RATIOS and not logs)
    _describe(scan, found)

    def convert(record: Record) -> float:
        value = printed.get(record.name, 1.0)
        if found.take_logs and value <= 0:
            raise record.fail(column, "cannot be a ratio, which is above 0")
        return math.log(value) if found.take_logs else value

    return _Effects(measure, scan.each(convert))


def _effects(scan: Scan) -> _Effects | None:
    layout, wanted = scan.layout, scan.options.measure
    column, computable = estimates.estimate_column(layout), arms.computable(layout)
    has_test = layout.has("p") or layout.has("z")
    if column is not None:
        if estimates.has_uncertainty(scan, column) or not (computable or has_test):
            if (reported := _reported(scan, column)) is not None:
                return reported
        elif (wanted := wanted or estimates.named_measure(scan, column)) not in computable and has_test:
            return _directions(scan, column)
    if not computable:
        return None
    if wanted is None and len(computable) > len(arms.FROM_COUNTS):
        raise Question("The table has both counts and means. Choose the measure.", "measure")
    if wanted is not None and wanted not in computable:
        raise Question(
            f"A {MEASURES[wanted]} with its standard error cannot be had from this table; "
            f"it allows the measures {listing(computable)}.",
            "measure",
        )
    measure = wanted or computable[0]
    return _Effects.of(measure, arms.read_effects(scan, measure))


def _from_z(scan: Scan, towards_benefit: dict[str, float] | None, benefit: str) -> dict[str, float]:
    column = scan.column("z")
    assert column is not None
    if compact(scan.layout.source.header[column]) == "statistic" and "z" not in scan.options.columns:
        raise Question("Is the column 'statistic' a z-score? If so, choose it as that.", "columns")
    scores = scan.each(lambda record: record.read(column, scan.parser.number).value)
    if towards_benefit is None:
        scan.reading.append("A positive z-score means a higher value under treatment.")
        return {name: benefit_sign(benefit) * z + 0.0 for name, z in scores.items()}
    scan.reading.append("Each z-score takes its direction from the estimate.")
    return {name: abs(z) * float(np.sign(towards_benefit.get(name, 1))) for name, z in scores.items()}


def _scores(scan: Scan, effects: _Effects | None, benefit: str) -> tuple[dict[str, float], bool]:
    """Each trial's z-score, and whether it comes from a reported test."""
    layout, sign = scan.layout, benefit_sign(benefit)
    towards = {name: sign * value for name, value in effects.estimates.items()} if effects else None
    complete = effects.complete if effects else None
    wald = {name: sign * effect.estimate / effect.se + 0.0 for name, effect in (complete or {}).items()}
    if pvalues.sides(scan):
        return pvalues.read_pvalues(scan, towards, wald, benefit), True
    if layout.has("p"):
        header = layout.source.header[layout.candidates["p"][0]]
        unknown = f"The column {header!r} does not say whether its p-values are one-sided or two-sided"
        if complete is None and not layout.has("z"):
            raise Question(f"{unknown}. Say which: it can change the verdict.", "sided")
        scan.notes.append(f"{unknown}, so the {'z-scores' if complete is None else 'estimates'} were tested.")
    if complete is not None:
        return wald, False
    if layout.has("z"):
        return _from_z(scan, towards, benefit), True
    raise Question(
        "No results were recognised among the columns "
        f"{listing([repr(name) for name in layout.source.header], 30)}. "
        "Each trial needs an estimate with limits or a standard error, a p-value, a z-score, or both arms' "
        "counts or means. Say which column is what.",
        "columns",
    )


def _columns_line(scan: Scan) -> str:
    layout, used = scan.layout, dict(scan.used)
    if layout.name_column is not None:
        used[layout.name_column] = "name"
    parts = [
        f"“{layout.source.header[i]}” as {_lower_first(ROLES[role])}" for i, role in sorted(used.items())
    ]
    return f"Columns: {'; '.join(parts)}."


def _lower_first(label: str) -> str:
    return label if label.startswith("SD") else label[0].lower() + label[1:]


def interpret(layout: Layout) -> Trials:
    layout.check()
    scan, source = Scan(layout), layout.source
    effects = _effects(scan)
    ask_if_reversed(scan)
    benefit = source.options.benefit or ("lower" if effects and effects.measure in RATIOS else "higher")
    scores, reported = _scores(scan, effects, benefit)
    check_directions(scan, scores, benefit)
    scan.raise_problems()
    names = tuple(record.name for record in scan.records)
    z = np.array([scores[name] for name in names])
    estimate = np.array([effects.estimates[name] for name in names]) if effects else None
    complete = effects.complete if effects else None
    warn_of_excluded_rows(scan)
    warn_of_few_degrees_of_freedom(scan)
    if complete:
        warn_of_pooled_row(scan, complete)
    if complete and layout.has("p"):
        pvalues.warn_of_disagreement(scan, complete)
    if estimate is not None and pvalues.sides(scan) == "one":
        z, turned = align_reported(z, benefit_sign(benefit) * estimate, names)
        scan.notes += turned
    if scan.parser.thousands:
        scan.notes.append(f"Check numbers such as {scan.parser.thousands}: they were read as thousands.")
    has_direction = effects is not None or pvalues.sides(scan) != "one"
    if has_direction:
        warn_of_default_direction(scan, benefit)
        origin = "as chosen" if source.options.benefit else "the default; it is never taken from the data"
        scan.reading.append(f"Benefit means {benefit} values ({origin}).")
    return TrialsFromTable(
        names=names,
        z=z,
        estimate=estimate,
        se=np.array([complete[name].se for name in names]) if complete else None,
        measure=effects.measure if effects else None,
        benefit=benefit if has_direction else None,
        reported=reported,
        notes=(*source.notes, *layout.notes(), *scan.notes),
        reading=(_columns_line(scan), *scan.reading),
        title=source.title,
        citation=source.citation,
        _source=source,
        _limits=tuple(complete[name].limits for name in names) if complete else (),
    )
