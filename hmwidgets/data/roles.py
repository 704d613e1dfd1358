"""The parts that a column can play, with the names that users see."""

ARMS = ("treatment", "control")
ARM_STATISTICS = {
    "events": "Events",
    "nonevents": "Non-events",
    "total": "Patients",
    "mean": "Mean",
    "sd": "SD",
}
ROLES = {
    "name": "Trial name",
    "year": "Year",
    "outcome": "Outcome",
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
    **{f"{key}_{arm}": f"{label}, {arm}" for arm in ARMS for key, label in ARM_STATISTICS.items()},
}
