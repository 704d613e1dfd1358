"""Trials from lists of the arms' data. They are read as a table, so they get the same checks and notes."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..core import checks
from ..core.checks import InputError
from ..core.trials import Trials
from .grid import Grid, Row
from .propose.proposal import Proposal
from .reading import read
from .source import Options, Source

_HEADERS = {"events": "Events", "total": "N", "mean": "Mean", "sd": "SD"}


def trials_from_arms(
    columns: Mapping[str, ArrayLike], names: tuple[str, ...], measure: str, benefit: str | None
) -> Trials:
    """``columns`` go by their roles, such as ``events_treatment``."""
    values = np.array([checks.per_trial(role, column, names) for role, column in columns.items()]).T.tolist()
    headers = {role: f"{_HEADERS[role.partition('_')[0]]} {role.partition('_')[2]}" for role in columns}
    rows = [
        Row(number, (name, *(repr(value).removesuffix(".0") for value in own)))
        for number, (name, own) in enumerate(zip(names, values, strict=True), 2)
    ]
    options = Options(
        benefit=benefit,
        measure=measure,
        decimal=".",
        header_row=1,
        shape="trials",
        rows=tuple(row.number for row in rows),
        columns={"name": "Trial", **headers},
    )
    try:
        return read(Proposal(Source(Grid((Row(1, ("Trial", *headers.values())), *rows)), options))).trials
    except InputError as error:
        raise InputError(str(error), error.argument) from None  # without the offers, which are a page's
