"""The roles that the user has given. They stand above every guess."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from ..lexicon.words import arm_of
from ..roles import ARM_STATISTICS, ARMS, LABEL_ROLES, SPREADS, UNCERTAINTY_ROLES, both, side_by_side
from ..source import Options
from .columns.headers import Meaning
from .table import Table

ARM_RESULTS = ("events", "percent", "mean")
_FIRST_IN_A_CELL = ("estimate", *ARM_RESULTS, *both(*ARM_RESULTS))


def said(options: Options) -> set[str]:
    return {role for role, column in options.columns.items() if column is not None}


def _is_whole_result(roles: Collection[str], sided: str | None) -> bool:
    def has(*wanted: str) -> bool:
        return all(role in roles for role in wanted)

    def arms_have(*statistics: str) -> bool:
        return any(has(*both(statistic)) for statistic in statistics)

    has_spread = has("lower", "upper") or any(map(has, ("se", "variance", "interval", "p", "z")))
    return (
        (has("estimate") and (has_spread or arms_have("total")))
        or (arms_have("events", "percent") and arms_have("total", "nonevents", "time"))
        or (
            arms_have("mean")
            and (arms_have("se", "interval") or (arms_have(*SPREADS) and arms_have("total")))
        )
        or has("o_minus_e", "variance")
        or has("correlation", "total")
        or (has("p") and (sided == "one" or has("direction")))
        or has("z")
    )


def is_spelled_out(options: Options) -> bool:
    """With the header, the shape and the columns of a whole result given, no further role is guessed."""
    roles = said(options)
    roles = set(side_by_side(dict.fromkeys(roles, 0), 0)) if options.shape == "arms" else roles
    # One column may hold a whole result, as "18/240" does. A list of rows says that the recipe is complete.
    is_whole = _is_whole_result(roles, options.sided) or (
        options.rows is not None and not roles <= {*LABEL_ROLES}
    )
    return options.header_row is not None and bool(options.shape) and is_whole


def _without_rivals(found: list[Meaning], roles: set[str]) -> list[Meaning]:
    """A guessed column must not be read in place of one that was named."""
    rivals: set[str] = set()
    if roles & set(both(*ARM_RESULTS)) or "correlation" in roles or "o_minus_e" in roles:
        rivals |= {"estimate", "o_minus_e", "correlation"}
    if roles & {"se", "variance", "interval"} or {"lower", "upper"} <= roles:
        rivals |= set(UNCERTAINTY_ROLES)
    for kinds in (ARM_RESULTS, SPREADS):
        if roles & set(both(*kinds)):
            rivals |= set(both(*kinds))
    named_in_either_arm = set(both(*(role.rpartition("_")[0] for role in roles if role.endswith(ARMS))))
    rivals -= roles | named_in_either_arm
    return [replace(meaning, role=None) if meaning.role in rivals else meaning for meaning in found]


def _arms_follow(found: list[Meaning], table: Table, unchosen: Callable[[], list[Meaning]]) -> list[Meaning]:
    """If the user takes arm 2 as the treatment, its patients and its name go with it."""
    roles = said(table.options)
    if not (taken := [role for role in both(*ARM_RESULTS) if role in roles]) or is_spelled_out(table.options):
        return found
    name, chosen = str(table.options.columns[taken[0]]), taken[0].rpartition("_")[2]
    guessed = (unchosen()[table.column(name, "columns")].role or "").rpartition("_")[2]
    moved: dict[str, str | None] = {}
    if guessed in ARMS and guessed != chosen:
        pairs = (both(statistic) for statistic in ARM_STATISTICS)
        moved = {role: other for pair in pairs if not roles & {*pair} for role, other in (pair, pair[::-1])}
    elif arm_of(name) != chosen and not roles & {*both("label")}:
        moved = dict.fromkeys(both("label"))  # nothing shows which name goes with that column
    return [replace(m, role=moved[m.role]) if m.role in moved else m for m in found]


def as_chosen(found: list[Meaning], table: Table) -> list[Meaning]:
    options, roles = table.options, said(table.options)
    if is_spelled_out(options):
        found = [replace(meaning, role=None) for meaning in found]
    found = _without_rivals(found, roles)
    found = [replace(m, role=None) if m.role in options.columns else m for m in found]
    # Where two roles share a cell, the column has the role of its first number.
    for role in sorted(roles, key=lambda role: (role in _FIRST_IN_A_CELL, role)):
        index = table.column(str(options.columns[role]), "columns")
        found[index] = replace(found[index], role=role, rank=0, proof="")
    return found


def with_choices(
    guessed: list[Meaning], table: Table, unchosen: Callable[[], list[Meaning]]
) -> list[Meaning]:
    """``unchosen`` gives the guesses as they would be without the user's choices."""
    return _arms_follow(as_chosen(guessed, table), table, unchosen)
