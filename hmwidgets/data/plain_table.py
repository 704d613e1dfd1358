"""The cells that a recipe reads, as a small CSV text with the options that read it again."""

from __future__ import annotations

import csv
import io
from typing import Any

from .apply.scan import records_in, roles_in
from .grid import Grid, unique
from .recipe import Recipe
from .roles import ARMS, LABEL_ROLES


def _other_arm(role: str) -> str:
    statistic, _, arm = role.rpartition("_")
    return f"{statistic}_{ARMS[1 - ARMS.index(arm)]}" if arm in ARMS else role


def plain_table(grid: Grid, recipe: Recipe) -> tuple[str, dict[str, Any]]:
    """One row a trial, with the treatment arm where the header says."""
    records, every_role = records_in(grid, recipe), roles_in(recipe)
    roles = {role: column for role, column in every_role.items() if role not in LABEL_ROLES}
    first_roles = {column: role for role, column in reversed(list(roles.items()))}
    columns, width = sorted(first_roles), len(recipe.header)
    sides = [(f" ({ARMS[column >= width]})" if recipe.shape == "arms" else "") for column in columns]
    names = [recipe.header[column % width] + side for column, side in zip(columns, sides, strict=True)]
    header = unique([recipe.header[every_role["name"]] if "name" in every_role else "Trial", *names])
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(header)
    for record in records:
        moved = {c: roles.get(_other_arm(role), c) for c, role in first_roles.items() if record.trial.swapped}
        writer.writerow([record.name, *(record.cells[moved.get(column, column)] for column in columns)])
    named = {"name": header[0]} | {role: header[1 + columns.index(column)] for role, column in roles.items()}
    place = {"header_row": 1, "shape": "trials", "rows": range(2, len(records) + 2), "columns": named}
    if "estimate" in roles and all(trial.inverted for trial in recipe.trials):
        place["swap_arms"] = True
    return text.getvalue(), recipe.as_options() | place
