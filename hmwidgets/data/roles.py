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
    "percent": "Percentage",
    "time": "Person-time",
    "label": "Name of the arm",
}
ROLES = {
    "name": "Trial name",
    "year": "Year",
    "outcome": "Outcome",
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
    "margin": "Margin",
    **{f"{key}_{arm}": f"{label}, {arm}" for arm in ARMS for key, label in ARM_STATISTICS.items()},
}
