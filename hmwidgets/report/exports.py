"""Files to take away: the report, figures and tables."""

from __future__ import annotations

import csv
import io
import math
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ..core import checks
from ..core.absolute import effect_if_known
from ..core.analysis import Analysis
from ..core.outcomes import Outcomes
from ..core.overall import meta_analysis_of, usual_meta_analyses
from ..core.sequential.design import SequentialDesign, Stage
from ..data.writing import write_whole
from . import figure_list, figures
from .documents.analysis import report_of
from .documents.appendix import result_tables
from .documents.blocks import Document
from .documents.design import design_report
from .documents.html import as_html
from .documents.outcomes import report_on
from .progress import Progress, on_the_terminal
from .renderers import files
from .summaries import meta_columns, pooled_table
from .tables import TABLE_FORMATS, Table
from .words import facts, notes
from .words.absolute import effect_table
from .words.verdict import verdict


def _cell(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _rows(data: Mapping[str, Any]) -> list[list[Any]]:
    return [list(data), *([_cell(value) for value in row] for row in zip(*data.values(), strict=True))]


def _sheets(analysis: Analysis, standing: str) -> dict[str, list[list[Any]]]:
    sheets = {name: _rows(table.data()) for name, table in result_tables(analysis).items()}
    if analysis.pooled is not None and len(analysis.trials) > 1:
        sheets["Pooled effect"] = _rows(pooled_table(analysis.pooled).data())
        models = usual_meta_analyses(analysis)
        sheets["Meta-analysis"] = _rows(meta_columns([meta_analysis_of(analysis, name) for name in models]))
    if effect := effect_if_known(analysis):
        sheets["Absolute effect"] = _rows(effect_table(effect).data())
    said = verdict(analysis)
    lines = [*said.sentences, *filter(None, [standing]), *notes.remarks(analysis), *analysis.trials.reading]
    words = {"Verdict and notes": [["verdict and notes"], *([_cell(line)] for line in lines)]}
    must_lead = said.look in ("open", "harmful") or facts.left_out(analysis) or not analysis.suitability.suits
    return words | sheets if must_lead else sheets | words


def _csv(sheets: dict[str, list[list[Any]]]) -> bytes:
    def guarded(value: Any) -> Any:
        # CSV has no types: only a leading apostrophe stops a spreadsheet running text as a formula.
        return (
            f"'{value}"
            if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
            else value
        )

    text = io.StringIO()
    for rows in sheets.values():
        csv.writer(text).writerows([*(map(guarded, row) for row in rows), []])
    return text.getvalue().encode("utf-8-sig")


def _xlsx(sheets: dict[str, list[list[Any]]]) -> bytes:
    import xlsxwriter  # openpyxl would pass each sheet through a temporary file

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                for column, value in enumerate(row):
                    write = sheet.write_string if isinstance(value, str) else sheet.write
                    write(index, column, value, None if index else bold)
            sheet.autofit()
    return buffer.getvalue()


def tables_file(analysis: Analysis, file_format: str, standing: str = "") -> bytes:
    return (_csv if file_format == "csv" else _xlsx)(_sheets(analysis, standing))


def file_of_tables(tables: Mapping[str, Table], remark: str, file_format: str) -> bytes:
    """By name, and led by whatever must be known of them."""
    sheets = {"Read this first": _rows({"read this first": [remark]})} if remark else {}
    sheets |= {name: _rows(table.data() or table.columns) for name, table in tables.items()}
    return (_csv if file_format == "csv" else _xlsx)(sheets)


def _ending(path: str | os.PathLike[str], formats: Collection[str]) -> str:
    return checks.choice("The file's ending", Path(path).suffix.lower().lstrip("."), formats)


def write_tables(analysis: Analysis, path: str | os.PathLike[str]) -> None:
    write_whole(path, tables_file(analysis, _ending(path, TABLE_FORMATS)))


def write_figure(analysis: Analysis, path: str | os.PathLike[str], figure: str | None) -> None:
    picture = figures.picture(analysis, figure or next(iter(figure_list.available(analysis)), "forest"))
    write_whole(path, files.render(picture, _ending(path, files.FORMATS)))


def report_file(document: Document, file_format: str, progress: Progress = lambda _: None) -> bytes:
    if file_format != "docx":
        return as_html(document, progress).encode()
    from .documents.word import as_word  # python-docx loads only for such a file

    return as_word(document, progress)


def _written(document: Document, path: str | os.PathLike[str] | None) -> str:
    progress = on_the_terminal("Writing the report")
    if path is not None and Path(path).suffix.lower() == ".docx":
        write_whole(path, report_file(document, "docx", progress))
        return ""
    html = as_html(document, progress)
    if path is not None:
        write_whole(path, html)
    return html


def write_report(result: Analysis | Outcomes, path: str | os.PathLike[str] | None, appendix: bool) -> str:
    if isinstance(result, Analysis):
        return _written(report_of(result, appendix=appendix), path)
    return _written(report_on(result, appendix=appendix), path)


def write_design_report(
    design: SequentialDesign, stage: Stage | None, path: str | os.PathLike[str] | None
) -> str:
    return _written(design_report(design, stage), path)
