"""What a result may ask of the layers above ``core``; see ``core.display.outputs``.

A page needs only the notes and the baseline to start, so the larger modules are imported on first use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.outcomes import Outcomes
from ..data.examples import published_baseline
from ..data.from_arms import trials_from_arms
from ..data.reader import read_trials
from ..work.saving import save
from .pictures.styles import styles
from .tables import Table
from .words.notes import notes
from .words.plan import verdict_on

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "as_dataframe",
    "as_html",
    "as_text",
    "in_words",
    "notes",
    "published_baseline",
    "read_trials",
    "save",
    "styles",
    "summary_of_findings",
    "trials_from_arms",
]


def _summary(result: object) -> tuple[str, Table]:
    from .outcome_rows import outcomes_table
    from .results import summary

    if not isinstance(result, Outcomes):
        return summary(result)
    problems = (f"“{name}” cannot be read. {problem}" for name, problem in result.problems.items())
    return "\n".join([*verdict_on(result).sentences, *problems]), outcomes_table(result)


def in_words(result: object) -> str:
    return _summary(result)[0]


def as_text(result: object) -> str:
    words, table = _summary(result)
    return f"{words}\n\n{table.to_text()}".strip()


def as_html(result: object, *, styled: bool = True) -> str:
    from .results import summary_html

    return summary_html(*_summary(result), styled=styled)


def as_dataframe(result: object) -> pd.DataFrame:
    return _summary(result)[1].to_dataframe()


def summary_of_findings(outcomes: Outcomes) -> pd.DataFrame:
    import pandas as pd

    from .outcome_data import findings_by_outcome

    return pd.DataFrame(findings_by_outcome(outcomes))
