"""The one small picture beside a verdict: the evidence budget or, where that says nothing, the count."""

from __future__ import annotations

from ...core.analysis import Analysis
from ...core.budget import budget_of
from ...core.conjunction import partial_conjunction
from ..markup import Html
from ..words import costs, counts
from ..words.verdict import count_stands_in
from .budget import budget_html
from .count import count_html


def gist_of(analysis: Analysis) -> tuple[str, Html, str]:
    """Its title, its bar and its words."""
    if count_stands_in(analysis):
        count = partial_conjunction(analysis)
        return counts.TITLE, count_html(count), counts.in_words(count)
    budget = budget_of(analysis)
    return costs.budget_title(budget), budget_html(budget), costs.in_words(budget)
