"""The first trial in words, so that a wrong column or swapped arms leap out."""

from __future__ import annotations

from ...core.arms import Arm
from ...core.trials import MEASURES
from ..cells import leading_measure, without_sentence
from ..roles import ARM_STATISTICS, ARMS, ROLES, both
from .trials import Applied


def _within_a_sentence(label: str) -> str:
    is_a_word = label[1].islower()  # and no abbreviation, such as "SD"
    return label[0].lower() + label[1:] if is_a_word else label


def role_in_words(role: str) -> str:
    """What a column with this role holds, for a sentence: "events on control"."""
    statistic, _, arm = role.rpartition("_")
    if arm in ARMS:
        return f"{_within_a_sentence(ARM_STATISTICS[statistic])} on {arm}"
    return _within_a_sentence(ROLES[role])


def _arm_in_words(arm: Arm) -> str:
    if arm.mean is not None:
        spread = (
            f" (SD {arm.se * arm.patients**0.5:.4g}, {arm.patients:g} patients)"
            if arm.patients and arm.se
            else ""
        )
        return f"the mean was {arm.mean:g}{spread}".replace("-", "−")
    if arm.time is not None:
        return f"there were {arm.events:g} events in {arm.time:g} units of person-time"
    return f"{arm.events:,.13g} of {arm.patients:,.13g} patients had the event"


def _with_its_role(role: str, cell: str) -> str:
    names_itself = role == "interval" and "% CI" in cell
    return cell if names_itself else f"{role_in_words(role)}: {cell}"


def first_row(applied: Applied) -> str:
    scan, record = applied.scan, applied.scan.records[0]
    effect, recipe = applied.effects.get(record.name), scan.recipe
    if effect and effect.arms:
        labels = [record.cells[scan.roles[role]] if scan.has(role) else "" for role in both("label")]
        treatment, control = (
            f"on {side}{label and f' ({label[:80]})'} {_arm_in_words(arm)}"
            for side, label, arm in zip(
                ("treatment", "control"),
                labels[:: -1 if record.trial.swapped else 1],
                effect.arms,
                strict=True,
            )
        )
        return f"In {record.name}, {treatment}, and {control}."
    cells = {role: record.cells[column][:80] for column, role in scan.used.items() if record.filled(column)}
    if not cells:
        return ""
    role, cell = ("estimate", cells.pop("estimate")) if "estimate" in cells else (next(iter(cells)), "")
    if role == "estimate":
        cell = without_sentence(record.cells[scan.roles[role]])[:80]
        cell = cell.removeprefix(leading_measure(cell))
        noun = (
            "efficacy"
            if recipe.is_efficacy
            else ("log " if recipe.scale == "log" else "") + MEASURES[str(recipe.measure)]
        )
        noun += " of control against treatment" if record.trial.inverted else " of treatment against control"
    else:
        noun, cell = (f"{recipe.sided}-sided " if role == "p" else "") + role_in_words(role), cells.pop(role)
    others = "; ".join(_with_its_role(role, cell) for role, cell in cells.items())
    return f"In {record.name}, the {noun} was {cell}{others and f' ({others})'}."
