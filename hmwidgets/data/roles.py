"""The parts that a column can play, with the names that users see."""

ARMS = ("treatment", "control")
ARM_STATISTICS = {
    "events": "Events",
    "nonevents": "Non-events",
    "total": "Patients",
    "mean": "Mean",
    "sd": "SD",
    "se": "SE of the mean",
    "variance": "Variance",
    "interval": "Limits of the mean",
    "percent": "Percentage",
    "time": "Person-time",
    "label": "Name of the arm",
}
_ABOUT_A_ROW = {"name": "Trial name", "year": "Year", "outcome": "Outcome"}
TRIAL_ROLES = _ABOUT_A_ROW | {
    "comparison": "Comparison",
    "estimate": "Estimate",
    "measure": "Kind of estimate",
    "se": "Standard error",
    "variance": "Variance",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "interval": "Both limits",
    "level": "Confidence level",
    "p": "p-value",
    "z": "z-score",
    "direction": "Direction",
    "o_minus_e": "O − E",
    "correlation": "Correlation",
    "total": "Patients",
    "margin": "Margin",
    **{f"{key}_{arm}": f"{label}, {arm}" for arm in ARMS for key, label in ARM_STATISTICS.items()},
}
# With one row an arm.
ARM_ROLES = _ABOUT_A_ROW | {"arm" if key == "label" else key: label for key, label in ARM_STATISTICS.items()}
ROLES = ARM_ROLES | TRIAL_ROLES

LABEL_ROLES = (*_ABOUT_A_ROW, "comparison", "margin", "label_treatment", "label_control", "arm")
MAIN_ROLES = ("estimate", "events_treatment", "percent_treatment", "mean_treatment")
UNCERTAINTY_ROLES = ("se", "variance", "lower", "upper", "interval")
SPREADS = ("sd", "variance", "se", "interval")  # of an arm's mean, in the order in which they are used


def both(*statistics: str) -> list[str]:
    return [f"{statistic}_{arm}" for statistic in statistics for arm in ARMS]


def side_by_side(columns: dict[str, int], width: int) -> dict[str, int]:
    """From the roles of one row an arm to those of the control arm's row put behind the treatment arm's."""
    found = {role: column for role, column in columns.items() if role in _ABOUT_A_ROW}
    for role, column in columns.items():
        if role not in _ABOUT_A_ROW:
            found |= zip(both("label" if role == "arm" else role), (column, column + width), strict=True)
    return found
