"""The user's table, editable in place, with every choice on how it is read."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ...core.checks import MAX_TRIALS
from ...core.trials import MEASURES
from ...data.columns.layout import Layout
from ...data.roles import ARMS, ROLES
from ...data.source import Row, Source, check_shape, tidy_cell, unique
from ...report.markup import Content, Html, tag
from ...report.words import numbers
from ..kit.controls import fold, row
from ..kit.view import View

_PAGE = 12
_COPYABLE = 300_000
_EDITABLE = 2000  # characters of a cell
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "sided": ("The p-values are", {"one": "One-sided", "two": "Two-sided"}),
    "measure": ("Measure", {key: name.capitalize() for key, name in MEASURES.items()}),
    "scale": ("Ratios are given as", {"natural": "Ratios", "log": "Logarithms"}),
    "ci_level": (
        "Level of the limits",
        {level: numbers.level(level) for level in (0.8, 0.9, 0.95, 0.975, 0.99)},
    ),
    "decimal": ("Decimal mark", {".": "Point (0.74)", ",": "Comma (0,74)"}),
}


class Editor(View):
    _page = 0
    _filter_column: str | None = None
    _drawn: tuple[Any, ...] = ()

    @property
    def _source(self) -> Source:
        return self._store.table.source

    def _state_changed(self) -> None:
        # Sliders change the state many times a second, but not the table.
        if self._drawn != (self._store.table, self._store.problem):
            super()._state_changed()

    def _choose(self, name: str, value: Any) -> None:
        self._store.read(self._source.choosing(**{name: value}))

    def _choose_rows(self, column: str, value: str | None) -> None:
        where = {name: wanted for name, wanted in self._source.options.where.items() if name != column}
        self._page, self._filter_column = 0, None
        self._choose("where", where if value is None else where | {column: value})

    def _choose_role(self, column: int, role: str | None) -> None:
        layout, name = self._store.table, self._source.header[column]
        columns = {key: value for key, value in self._source.options.columns.items() if value != name}
        if (old := _role_of(layout, column)) and old != role:
            others = [
                i for i in layout.candidates.get(old, ()) if i != column and layout.meanings[i].role == old
            ]
            columns[old] = self._source.header[others[0]] if others else None
        self._choose("columns", columns if role is None else columns | {role: name})

    def _edit(self, index: int, column: int, text: Any) -> None:
        line = self._source.rows[index]
        cells = list(line.cells)
        cells[column] = tidy_cell(str(text)[:1000])
        layout = self._store.table
        name = layout.name_column
        # Among named trials the reader refuses a row without a name, so a new one gets a stand-in.
        is_new = layout.kinds.get(index) == "empty" and cells[column]
        if is_new and name is not None and not cells[name] and any(layout.values(name)):
            cells[name] = unique([*layout.names, layout.row_name(index)])[-1]
        self._store.read(self._source.with_rows(index, replace(line, cells=tuple(cells))))

    def _tick(self, index: int, ticked: Any) -> None:
        # Ticking a row that looked pooled says that it is a trial after all; there is one named TOTAL.
        line = replace(self._source.rows[index], ticked=bool(ticked), summary=False)
        self._store.read(self._source.with_rows(index, line))

    def _remove(self, index: int) -> None:
        self._store.read(self._source.with_rows(index))

    def _add_row(self) -> None:
        source, layout = self._source, self._store.table
        check_shape(len(source.rows) + 1, len(source.header))
        cells = [""] * len(source.header)
        # A new row belongs to the analysis in view.
        for column in layout.grouping_columns:
            cells[column] = next(iter(layout.values(column)), "")
        self._page = len(layout.selected) // _PAGE
        self._store.read(source.with_rows(len(source.rows), Row(tuple(cells))))

    def _add_column(self) -> None:
        source = self._source
        check_shape(len(source.rows), len(source.header) + 1)
        rows = tuple(replace(line, cells=(*line.cells, "")) for line in source.rows)
        self._store.read(replace(source, header=unique([*source.header, "New column"]), rows=rows))

    def _row_filters(self, layout: Layout, asked: str | None) -> Content:
        controls, source = self._controls, layout.source
        names = [source.header[source.column(name, "where")] for name in source.options.where]
        values = dict(
            zip(names, zip(source.options.where, source.options.where.values(), strict=True), strict=True)
        )
        splitting = None if layout.splitting_column is None else source.header[layout.splitting_column]
        everything = [i for i, line in enumerate(source.rows) if not line.summary]
        filters = []
        for name in dict.fromkeys(
            [*names, *(name for name in (splitting, self._filter_column) if name in source.header)]
        ):
            assert name is not None
            key, value = values.get(name, (name, None))
            entries = [entry for entry in layout.values(source.header.index(name), everything) if entry][
                :MAX_TRIALS
            ]
            options = {None: "Choose one" if name == splitting else "All rows"} | {
                entry: entry for entry in (*entries, value) if entry
            }
            asking = asked == "where" and name == splitting
            filters.append(
                controls.select(
                    f"where:{name}", name, options, value, partial(self._choose_rows, key), asking=asking
                )
            )
        columns = {None: "Choose a column"} | {name: name for name in source.header if name not in names}
        return [filters, controls.select("_filter_column", "Filter rows by", columns)]

    def _choices(self, layout: Layout, asked: str | None) -> Html:
        selects = []
        for name, (label, options) in _CHOICES.items():
            value = getattr(layout.source.options, name)
            offered = {None: "Choose one" if name == asked else "As the table says", **options}
            offered.setdefault(value, str(value))
            selects.append(
                self._controls.select(
                    name, label, offered, value, partial(self._choose, name), asking=name == asked
                )
            )
        labels = [i for arm in ARMS for i in layout.candidates.get(f"label_{arm}", ())]
        if arms := {
            name: name for i in labels for name in layout.values(i, layout.trial_rows[:MAX_TRIALS]) if name
        }:
            offered, value = {None: "As the table says", **arms}, layout.source.options.control
            selects.append(
                self._controls.select(
                    "control", "Control arm", offered, value, partial(self._choose, "control")
                )
            )
        return tag("div.hm-choices", self._row_filters(layout, asked), selects)

    def _line(self, layout: Layout, index: int, columns: list[int]) -> Html:
        actions, line, header = self._panel.actions, layout.source.rows[index], layout.source.header
        actions[f"tick/{index}"] = partial(self._tick, index)
        cells = []
        for column in columns:
            actions[f"cell/{index}/{column}"] = partial(self._edit, index, column)
            label = f"{header[column][:200]}, row {index + 1}"
            box = tag(
                "input",
                type="text",
                data_name=f"cell/{index}/{column}",
                value=line.cells[column][:_EDITABLE],
                readonly=len(line.cells[column]) > _EDITABLE,
                aria_label=label,
            )
            cells.append(tag("td", box, data_label=header[column][:200]))
        counts = line.ticked and layout.kinds[index] in ("trial", "empty")
        tick = tag(
            "input",
            type="checkbox",
            data_name=f"tick/{index}",
            checked=counts,
            aria_label=f"Include row {index + 1}",
        )
        remove = self._controls.button(
            f"remove/{index}", "Remove", partial(self._remove, index), aria_label=f"Remove row {index + 1}"
        )
        return tag(
            "tr" if counts else "tr.hm-left-out",
            tag("td", tick, data_label="Include"),
            cells,
            tag("td", remove),
        )

    def _grid(self, layout: Layout) -> Content:
        controls, source = self._controls, layout.source
        roles = [_role_of(layout, column) for column in range(len(source.header))]
        # Exports have dozens of columns; beyond a few, only those in use get a place in the grid.
        columns = [i for i, role in enumerate(roles) if role or len(roles) <= 8] or list(range(8))
        pages = max(1, -(-len(layout.selected) // _PAGE))
        self._page = min(self._page, pages - 1)
        rows = layout.selected[self._page * _PAGE : (self._page + 1) * _PAGE]
        titles = [
            tag("th.hm-names" if i == layout.name_column else "th", source.header[i], scope="col")
            for i in columns
        ]
        head = tag("tr", tag("th", "Include", scope="col"), titles, tag("th", "Row", scope="col"))
        pager = [
            controls.button(
                "earlier",
                "Earlier rows",
                partial(setattr, self, "_page", max(0, self._page - 1)),
                disabled=self._page == 0,
            ),
            tag("span", f"Page {self._page + 1} of {pages}"),
            controls.button(
                "later",
                "Later rows",
                partial(setattr, self, "_page", self._page + 1),
                disabled=self._page == pages - 1,
            ),
        ]
        pickers = [
            controls.select(
                f"role:{i}", name, {None: "Not used", **ROLES}, roles[i], partial(self._choose_role, i)
            )
            for i, name in enumerate(source.header)
        ]
        problem = self._store.problem
        return [
            tag(
                "div.hm-grid",
                tag(
                    "table", tag("thead", head), tag("tbody", [self._line(layout, i, columns) for i in rows])
                ),
            ),
            row(
                controls.button("add/row", "Add a trial", self._add_row),
                controls.button("add/column", "Add a column", self._add_column),
                pager if pages > 1 else None,
            ),
            [controls.message(name) for name in ("add", "cell", "tick", "remove")],
            fold(
                "Which column is what",
                tag("div.hm-choices", pickers),
                reason=str(problem) if problem and problem.argument == "columns" else "",
            ),
        ]

    def _render(self) -> Content:
        layout, problem = self._drawn = self._store.table, self._store.problem
        text = replace(
            layout.source, rows=tuple(layout.source.rows[i] for i in layout.selected[:MAX_TRIALS])
        ).to_text(_COPYABLE)
        copy = tag("textarea", text, readonly=True, rows=5, aria_label="The table as text")
        return fold(
            "Edit the table, or change how it is read",
            self._choices(layout, problem.argument if problem else None),
            self._grid(layout),
            tag("div.hm-rescue", fold("The table as text, to copy", copy)),
            reason=str(problem or "")[:200],
        )


def _role_of(layout: Layout, column: int) -> str | None:
    return "name" if column == layout.name_column else layout.meanings[column].role
