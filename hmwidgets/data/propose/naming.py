"""What a table itself says of its title, its arms and its outcome. Where it is unclear, nothing is named."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...core.topic import LONGEST_NAME, Topic
from ..grid import fold
from ..lexicon.vocabulary import is_listed
from ..lexicon.words import is_control, tokens_of
from ..roles import both
from . import revman
from .chosen import ARM_RESULTS
from .draft import Draft
from .proposal import Proposal
from .sides import arm_names

Sides = tuple[str, str]
_NO_SIDES = "", ""
_VERSUS = re.compile(r"\s(?:vs\.?|versus)\s", re.I)
_WORD = re.compile(r"[^\W_]+(?:-[^\W_]+)*")
_CONTROLS_WITH_A_NAME = ("placebo", "sham", "vehicle")
_LONGEST_ARM = 60


def _only(texts: Iterable[str]) -> str:
    different = {fold(text[: 2 * LONGEST_NAME]): text for text in set(texts)}
    return different.popitem()[1] if len(different) == 1 else ""


def _as_name(text: str) -> str:
    """ "Control", "arm 1" and "B" are no names."""
    words = {token for token in tokens_of(text) if len(token) > 2 and not token.isdigit()}
    is_telling = (
        words - {"treatment", "control"} or fold(text) in _CONTROLS_WITH_A_NAME or " " in text.strip()
    )
    is_a_code = is_listed(text, "yes") or is_listed(text, "no")
    return text if is_telling and words and not is_a_code and len(text) <= _LONGEST_ARM else ""


def _from_labels(draft: Draft) -> Sides:
    turned = "inverted" if "estimate" in draft.recipe.columns else "swapped"
    pairs = [arm_names(draft, r)[:: -1 if getattr(r.trial, turned) else 1] for r in draft.records]
    return _only(pair[0] for pair in pairs), _only(pair[1] for pair in pairs)


def _from_comparison(draft: Draft) -> Sides:
    columns = draft.layout.candidates.get("comparison", ())[:1]
    sides = _VERSUS.split(_only(record.cells[i] for i in columns for record in draft.records))
    if len(sides) != 2:
        return _NO_SIDES
    return (sides[1], sides[0]) if all(r.trial.inverted for r in draft.records) else (sides[0], sides[1])


def _from_headers(draft: Draft) -> Sides:
    """The words in which "Deaths aspirin" and "Deaths placebo" differ, if the arms' sizes have them too."""
    columns, found = draft.recipe.columns, list[Sides]()
    for statistic in (*ARM_RESULTS, "total", "sd"):
        if set(both(statistic)) <= columns.keys():
            headers = (draft.header[columns[role]] for role in both(statistic))
            # Without a space, it is a program's name for a column, such as "n.amlo".
            first, second = (_WORD.findall(header) if " " in header else [] for header in headers)
            own = [w for w in first if w not in second], [w for w in second if w not in first]
            found.append((" ".join(own[0]), " ".join(own[1])))
    if any(record.trial.swapped or record.trial.control_row for record in draft.records):
        return _NO_SIDES
    return _only(pair[0] for pair in found), _only(pair[1] for pair in found)


def _arms(draft: Draft) -> Sides:
    labels = revman.group_labels(draft.layout.table, draft.layout.selected)
    ways = (
        labels[::-1] if draft.options.swap_arms else labels,
        _from_labels(draft),
        _from_comparison(draft),
        _from_headers(draft),
    )
    named = ((_as_name(first), _as_name(second)) for first, second in ways)
    treatment, control = next((pair for pair in named if any(pair)), _NO_SIDES)
    return _NO_SIDES if is_control(treatment) else (treatment, control)  # a doubt asks about that


def title_in(proposal: Proposal) -> str:
    table = proposal.layout.table
    if proposal.layout.is_export:
        return revman.comparison_name(table)
    first = [cell for row in table.above[:1] for cell in row.cells if cell]
    is_a_title = len(first) == 1 and not first[0].startswith("#")
    return re.sub(r"(?i)^table \w{1,4}[.:] ", "", first[0]) if is_a_title else ""


def topic_in(proposal: Proposal) -> Topic:
    draft = proposal.draft
    outcome = _only(r.cells[i] for i in draft.layout.with_role("outcome")[:1] for r in draft.records)
    outcome = revman.without_number(outcome) if draft.layout.is_export else outcome
    texts = title_in(proposal), *_arms(draft), outcome
    return proposal.source.topic.over(Topic(*((text if len(text) <= LONGEST_NAME else "") for text in texts)))
