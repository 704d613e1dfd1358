"""The words and the table that each kind of result prints."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from ..core import pooled as pooling
from ..core.absolute import AbsoluteEffect
from ..core.analysis import Analysis, Comparison, analyze
from ..core.conjunction import TrialCount
from ..core.display import Displayed
from ..core.meta import MetaAnalysis
from ..core.planning import Plan
from ..core.sceptical import ReplicationPlan, ScepticalResult
from ..core.sensitivity import Sensitivity
from ..core.sequential.design import SequentialDesign, Stage
from ..core.simulation import NullSimulation
from ..core.trials import Trials
from . import designs
from .markup import Html, tag
from .plans import assumptions, cautions, plans_table, what_a_count_needs
from .summaries import (
    comparison_table,
    meta_columns,
    meta_label,
    pooled_table,
    sensitivity_table,
    stylesheet,
    trials_table,
)
from .tables import Table
from .words import absolute, counts, notes, numbers, pooled, replication, sentences
from .words.context import caution
from .words.verdict import verdict


def simulation_table(result: NullSimulation) -> Table:
    rates = result.direction_free, result.one_sided
    tests = ["X² above 3.84, any direction", "Success at the one-sided level α"]
    names = ("nominal", "observed", "low", "high")
    return Table(
        f"False positives in {result.draws:,} simulated sets of trials",
        {
            "Test": tests,
            "Nominal rate": [numbers.probability(rate.nominal, 3) for rate in rates],
            "Observed": [numbers.probability(rate.observed, 3) for rate in rates],
            "95% interval": [
                f"{numbers.probability(r.low, 3)} to {numbers.probability(r.high, 3)}" for r in rates
            ],
        },
        lambda: {"test": tests, **{name: [getattr(rate, name) for rate in rates] for name in names}},
    )


def _meta_table(result: MetaAnalysis) -> Table:
    def span(limits: tuple[float, float]) -> str:
        return " to ".join(map(numbers.plain, limits))

    level = numbers.level(result.level)
    columns = {
        "Model": [meta_label(result)],
        "Estimate": [numbers.plain(result.estimate)],
        f"{level} CI": [span((result.low, result.high))],
        "Two-sided p": [numbers.log_probability(result.log_pvalue)],
    }
    if result.prediction and result.tau2_interval:
        columns[f"{level} prediction interval"] = [span(result.prediction)]
        columns[f"{level} CI for τ²"] = [span(result.tau2_interval)]
    if result.tau2_interval:
        columns["Cochran's test, p"] = [numbers.probability(result.q_pvalue)]
    return Table("Meta-analysis", columns, lambda: meta_columns([result]))


@dataclass(frozen=True, repr=False)
class Recalculation(Displayed):
    """Rows of a quantity, its published digits and its recalculated value."""

    title: str
    rows: tuple[tuple[str, str, float], ...]


def _recalculation_table(result: Recalculation) -> Table:
    labels, published, values = zip(*result.rows, strict=True)
    agrees = [Decimal(value).quantize(Decimal(text)) == Decimal(text) for _, text, value in result.rows]
    return Table(
        f"{result.title}: {sum(agrees)} of {len(agrees)} agree at the published precision",
        {
            "Quantity": labels,
            "Published": [text.replace("-", "−") for text in published],
            "Recalculated": [numbers.plain(value, 4) for value in values],
            "Agrees": ["✓ yes" if same else "✗ no" for same in agrees],
        },
        lambda: {"quantity": labels, "published": published, "recalculated": values, "agrees": agrees},
    )


def summary(result: object) -> tuple[str, Table]:
    match result:
        case Trials():
            words = f"{numbers.count(len(result), 'trial')}. {sentences.direction(result)} {result.citation}"
            return "\n".join(
                [words.strip(), *dict.fromkeys([*(doubt.message for doubt in result.doubts), *result.notes])]
            ), trials_table(result)
        case Analysis():
            paragraphs = [str(verdict(result)), absolute.in_one_paragraph(result), *notes.remarks(result)]
            return "\n".join(filter(None, paragraphs)), trials_table(result)
        case AbsoluteEffect():
            parts = [
                caution(result.analysis, about_verdict=False, at_margin=False),
                absolute.reservation(result.analysis),
                absolute.in_people(result),
                pooled.caveats(result.analysis),
                absolute.baseline_in_words(result),
                absolute.basis(result),
            ]
            return " ".join(filter(None, parts)), absolute.effect_table(result)
        case Comparison():
            mark = "What-if, not the real analysis." if result.hypothetical else ""
            return f"{mark} {sentences.to_check(result.doubts)}".strip(), comparison_table(result)
        case pooling.PooledEffect():
            return "", pooled_table(result)
        case MetaAnalysis():
            return "", _meta_table(result)
        case TrialCount():
            lead = caution(result.analysis, about_verdict=False)
            return f"{lead} {counts.in_words(result)} {counts.TRUSTS_ALL}".strip(), counts.count_table(result)
        case Sensitivity():
            return (
                f"{caution(result.analysis)} {sentences.held_fixed(result.analysis)}".strip(),
                sensitivity_table(result),
            )
        case ScepticalResult():
            lead = caution(result.analysis, about_verdict=False)
            words = f"{lead} {replication.verdict_in_words(result)} {replication.compatibility(result)}"
            return words.strip(), replication.kinds_table([result])
        case ReplicationPlan():
            lead = caution(analyze(result.trials), about_verdict=False) if result.trials else ""
            return lead, replication.plans_table([result])
        case Recalculation():
            return "", _recalculation_table(result)
        case Plan():
            return "\n".join(
                [*cautions(result), f"{assumptions(result)} {what_a_count_needs(result)}".strip()]
            ), plans_table([result])
        case SequentialDesign():
            return designs.protocol(result), designs.looks_table(result)
        case Stage():
            return designs.stage_sentence(result), designs.stage_table(result)
        case NullSimulation():
            return "", simulation_table(result)
    raise TypeError(f"{type(result).__name__} has no summary")


def summary_html(words: str, table: Table, *, styled: bool = True) -> Html:
    lines = [tag("p", line) for line in words.splitlines()]
    # The last two classes stop a notebook from typesetting a trial named $x$ as a formula.
    return tag(
        "div.hm.tex2jax_ignore.mathjax_ignore",
        tag("style", Html(stylesheet())) if styled else None,
        lines,
        table.to_html(),
    )
