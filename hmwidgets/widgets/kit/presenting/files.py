"""An explorer's picture and tables as files."""

from __future__ import annotations

from dataclasses import replace

from ....core.checks import InputError
from ....report.pictures.scene import Picture
from ....report.renderers import files
from ....report.tables import TABLE_FORMATS, Table
from ..contract.declaration import Declaration
from .charts import Charts
from .showing import Shown, as_picture, as_table, cautions, shown, shown_or_reason


def numbers_of(explorer: Declaration) -> Table:
    own = explorer.numbers()
    table = shown(explorer).table if own is None else as_table(own)
    if table is None:
        raise InputError("This explorer has no table and no plot.")
    return table


def with_own_marks(explorer: Declaration, charts: Charts, now: Shown) -> tuple[Picture, list[files.Extra]]:
    """The picture under any title that a program gave it, and what draws that program's marks."""
    picture = as_picture(explorer, now)
    drawn = charts.each[: len(picture.scenes)]
    title = " · ".join(filter(None, (chart.title for chart in drawn))) or explorer.title or picture.title
    remark = f"{picture.remark} {now.unseen}".strip()
    return replace(picture, title=title, remark=remark), [chart.draw_own_marks for chart in drawn]


def file_of(explorer: Declaration, charts: Charts, ending: str) -> bytes:
    from ....report import exports

    if ending not in TABLE_FORMATS:
        picture, marks = with_own_marks(explorer, charts, shown(explorer))
        return files.render(picture, ending, marks)
    tables = {name: as_table(table) for name, table in explorer.downloads().items()}
    caution = cautions(explorer, shown_or_reason(explorer).view)
    return exports.file_of_tables(tables or {"Table": numbers_of(explorer)}, caution, ending)
