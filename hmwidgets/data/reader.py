"""Opening files, buffers and DataFrames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.checks import InputError
from ..core.doubts import Offer, check_accept
from ..core.trials import Trials, real
from .formats.frames import from_dataframe, is_dataframe
from .formats.sheets import cell_text
from .grid import grid_of
from .limits import MAX_BYTES
from .origin import recipe_of, table_of
from .propose.proposal import Proposal
from .reading import proposal_for, read
from .source import Marks, Options, Question, Source, several

_HINTS = {
    "benefit": 'Pass benefit="lower" or benefit="higher".',
    "sided": 'Pass sided="one" or sided="two".',
    "where": 'Pass where={column: value}, or test them all with analyze_outcomes(table, rule="holm").',
    "columns": "Pass columns={role: column}.",
    "measure": 'Pass measure="HR", "OR", "RR", "RD", "MD" or "SMD".',
    "scale": 'Pass scale="natural" or scale="log".',
    "decimal": 'Pass decimal="." or decimal=",".',
    "ci_level": "Pass ci_level=0.95 or the like.",
    "sheet": "Pass sheet=name.",
    "header_row": "Pass header_row=0 (or the number of that row) and columns={role: column}.",
    "shape": 'Pass shape="arms" and columns={role: column}, for name, arm, events, total, mean and sd.',
    "rows": "Pass rows=[…] with the numbers of those rows, or take one of these readings.",
    "exclude": "\nCorrect them, or pass exclude=[name].",
}


def read_file(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> bytes:
    """At most one byte more than the limit, so that a huge file is refused at once."""
    try:
        with open(path, "rb") as file:
            return file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is not a file name"
        raise InputError(f"The file {os.fspath(path)[:200]!r} cannot be opened: {reason}.") from None


def _as_arguments(offer: Offer) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in offer.choices.items())


def open_table(table: Any, **opening: Any) -> Source:
    """``opening`` holds the options of ``open_content``."""
    from .content import open_content

    if isinstance(table, str | os.PathLike):
        return open_content(read_file(table), Path(table).name, **opening)
    if is_dataframe(table):
        return Source(from_dataframe(table))
    if hasattr(table, "read"):
        return open_content(table.read(MAX_BYTES + 1), **opening)
    kind = f"{type(table).__module__.partition('.')[0]}.{type(table).__name__}".removeprefix("builtins.")
    raise InputError(f"The table is a {kind}; give a path, an open file, or a DataFrame of pandas or Polars.")


def read_trials(
    table: Any,
    *,
    benefit: str | None = None,
    sided: str | None = None,
    measure: str | None = None,
    where: Mapping[str, object] | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    scale: str | None = None,
    ci_level: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    control: str | None = None,
    accept: Iterable[str] = (),
    header_row: int | None = None,
    shape: str | None = None,
    exclude: Iterable[str] = (),
    rows: Iterable[int] | None = None,
    separator: str | None = None,
    swap_arms: bool = False,
) -> Trials:
    """Read a table of trials. Whatever the options leave open is guessed, and an unsure guess raises a doubt.

    With ``header_row``, ``shape`` and ``columns`` for a whole result, no other column is given a role.

    Parameters
    ----------
    table
        A path, an open file, or a DataFrame of pandas or Polars. CSV, text, .xlsx, .xls, .ods, .docx or .dta,
        up to 5 MB.
    benefit
        ``"lower"`` or ``"higher"``. The default is lower for ratios and higher for differences.
    sided
        ``"one"`` or ``"two"``: the sides of the p column, which is then what gets tested.
    measure
        ``"HR"``, ``"OR"``, ``"RR"``, ``"IRR"``, ``"WR"``, ``"RD"``, ``"MD"`` or ``"SMD"``; also
        ``"ZCOR"``, ``"ratio"`` and ``"difference"``.
    where
        ``{column: value}`` or ``{column: [values]}``: keep only these rows.
    columns
        ``{role: column}`` where a header is not recognised; ``{role: None}`` ignores a role.
        Two roles may name one column, for cells such as "12.1 (4.2)".
    sheet
        The name of a workbook's sheet.
    scale
        ``"log"`` if a ratio's estimates are logarithms, ``"natural"`` if not; ``"efficacy"`` or
        ``"efficacy-percent"`` if they are one minus the ratio.
    ci_level
        The level of the table's limits, such as 0.9.
    decimal, encoding
        The decimal mark and the text encoding, where the file does not show them.
    control
        The name of the control arm, where cells name the arms.
    accept
        The kinds of doubt that you have checked, such as ``["independence"]``.
    header_row
        The file's row with the column names, counted from 1. With 0 there is none, and the columns are
        "Column 1", "Column 2" and so on.
    shape
        ``"trials"`` (one row a trial), ``"columns"`` (one column a trial) or ``"arms"`` (one row an arm).
    exclude
        The names of trials to leave out.
    rows
        The file's rows that are trials, by number, whatever they look like.
    separator
        The character between the cells of a text, or ``"tab"``, ``"comma"``, ``"semicolon"`` or ``"space"``.
    swap_arms
        Treatment and control are the other way round from how they are read: each arm's data change places,
        and a reported estimate is inverted.

    Returns
    -------
    Trials
        ``reading`` says how the table was read, and ``doubts`` what you should check.

    Examples
    --------
    >>> import io
    >>> trials = read_trials(io.StringIO("Trial;HR (95% CI)\\nNorth;0,74 (0,59–0,93)"))
    >>> trials.names, trials.benefit, trials.z.round(2).tolist()
    (('North',), 'lower', [2.59])
    """
    options = Options(
        benefit=benefit,
        sided=sided,
        measure=measure,
        scale=scale,
        decimal=decimal,
        ci_level=ci_level,
        where={} if where is None else where,
        columns={} if columns is None else columns,
        control=control,
        accept=check_accept(accept),
        header_row=header_row,
        shape=shape,
        exclude=several(exclude),
        rows=None if rows is None else several(rows),
        swap_arms=swap_arms,
    )
    try:
        return read(
            Proposal(
                replace(
                    open_table(table, sheet=sheet, encoding=encoding, separator=separator, rows=options.rows),
                    options=options,
                )
            )
        ).trials
    except Question as question:
        offers = [f"\n  {offer.label}: {_as_arguments(offer)}" for offer in question.offers]
        hint = "" if offers and question.argument == "measure" else f" {_HINTS[str(question.argument)]}"
        message = "".join([f"{question}{hint}".replace(" \n", "\n"), *offers])
        raise InputError(message, question.argument) from None


def proposal_of(trials: Trials) -> Proposal:
    """For the table behind the trials, or for one that reads back as them if they were made in Python."""
    trials = real(trials)
    if (table := table_of(trials)) is not None:
        return proposal_for(table, recipe_of(trials))
    columns: dict[str, Any] = {"Trial": trials.names}
    if trials.estimate is not None:
        columns[f"log {trials.measure}" if trials.is_ratio else str(trials.measure)] = trials.estimate
    if trials.se is not None:
        columns["SE"] = trials.se
    if trials.se is None and trials.benefit is not None:
        columns["z"] = trials.z * (-1 if trials.benefit == "lower" else 1)
    elif trials.reported or trials.se is None:
        columns["One-sided p"] = [float(f"{p:.14g}") for p in trials.pvalues]
    lines = [list(columns), *(list(map(cell_text, cells)) for cells in zip(*columns.values(), strict=True))]
    options = Options(benefit=trials.benefit, header_row=1, accept=("columns",))
    if trials.measure == "ZCOR":
        options = replace(options, measure="ZCOR", columns={"estimate": "ZCOR"})
    marks = Marks(confirmed=frozenset(range(2, len(lines) + 1)))
    return Proposal(Source(grid_of(enumerate(lines, 1)), options, marks, trials.title, topic=trials.topic))
