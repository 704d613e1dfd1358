"""Whether the confidence limits have the level that they were read at."""

from __future__ import annotations

from collections.abc import Mapping

from ...core.checks import listing
from ...core.special import ndtri
from ..apply.effect import Effect
from ..cells import CellError
from ..source import Question, level_offers
from .review import Review


def _against_pvalues(review: Review, effects: Mapping[str, Effect]) -> None:
    """Find the rows whose p-value fits their interval under no reading of its sides."""
    column, sided = review.scan.roles["p"], review.recipe.sided
    divisors = {"one": (1,), "two": (2,), None: (1, 2)}[sided]
    clashing = {}
    for record in review.records:
        try:
            p, is_limit = review.parser.pvalue(record.cells[column])
        except (CellError, Question):
            continue
        if (effect := effects.get(record.name)) is None:
            continue
        wald = abs(effect.estimate / effect.se)
        slack = effect.rounding + max(0.4, 0.2 * wald)
        largest, smallest = min(p.value + p.rounding, 1), 0 if is_limit else max(p.value - p.rounding, 0)
        ranges = [(-ndtri(largest / divisor), -ndtri(smallest / divisor)) for divisor in divisors]
        if not any(low - slack <= z <= high + slack for low, high in ranges for z in (wald, -wald)):
            clashing[record.name] = f"{record.name} (p {record.cells[column]})"
    if clashing:
        message = (
            f"Check {listing(list(clashing.values()), 1000)}: the reported p-value and the interval clearly "
            "disagree. One of them may be mistyped, or the limits may have another level."
        )
        review.doubts.add("level", "pvalue-and-limits", message, clashing, facts=clashing.values())


def _against_alpha(review: Review) -> None:
    """A trial that spent its level elsewhere often reports wider or narrower limits to match."""
    for header, cells in review.entries(r"(alpha|α|significance)( level)?"):
        if names := [name for name, cell in cells.items() if cell not in ("", "0.05", "0,05", "5%", "0.025")]:
            message = (
                f"Check {listing(names)}: the column {header!r} suggests limits of another level than 95%. "
                "If so, set the level: it decides how precise each trial is taken to be."
            )
            review.doubts.add("level", "alpha-column", message, names, facts=[header])


def _against_the_text(review: Review) -> None:
    levels = review.scan.levels
    unexplained = review.found.levels_around - {level or 0.95 for level in levels}
    if not levels or not unexplained or review.options.ci_level is not None:
        return
    offers = level_offers({0.95, *unexplained})
    if unexplained - {0.95} and None in levels:
        raise Question(
            "Text around the table mentions limits other than 95%. Say their level.", "ci_level", offers
        )
    mentioned = listing([f"{100 * level:g}%" for level in sorted(unexplained)])
    message = (
        f"Check the level of the limits: text around the table mentions {mentioned}, but no row was read at "
        "that level."
    )
    review.doubts.add("level", "level-in-text", message, offers=offers, facts=sorted(unexplained))


def check(review: Review, effects: Mapping[str, Effect]) -> None:
    _against_the_text(review)
    if effects and review.has("p"):
        _against_pvalues(review, effects)
    limits = [column for column, role in review.used.items() if role in ("lower", "upper")]
    if not limits or review.options.ci_level or review.has("level") or review.found.columns[limits[0]].level:
        return
    _against_alpha(review)
    if review.found.columns[limits[0]].proof:
        names = listing([repr(review.header[column]) for column in limits])
        message = (
            f"Check the columns {names}: their names do not say their level. They were read as 95% limits."
        )
        review.doubts.add(
            "level",
            "unnamed-limits",
            message,
            offers=level_offers([0.9, 0.99]),
            facts=[review.header[column] for column in limits],
        )
