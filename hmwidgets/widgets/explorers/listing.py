"""The explorers, by their names in links, saved files and app pages."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping

from ...extend import Explorer

_MODULES_AND_CLASSES = {
    "absolute": ("absolute", "AbsoluteEffectPlot"),
    "budget": ("budget", "EvidenceBudget"),
    "region": ("region", "RejectionRegionExplorer"),
    "bounds": ("bounds", "BoundsTable"),
    "count": ("count", "TrialCountExplorer"),
    "effect": ("effect", "PValueFunctionPlot"),
    "sensitivity": ("sensitivity", "SensitivityExplorer"),
    "planner": ("planner", "NextTrialPlanner"),
    "sequential": ("sequential", "SequentialDesignExplorer"),
    "replication": ("replication", "ReplicationExplorer"),
    "power": ("power", "PowerExplorer"),
    "null": ("null_lab", "NullDistributionLab"),
    "repeats": ("repeats", "RepeatedTrialsLab"),
}


class _Explorers(Mapping[str, type[Explorer]]):
    """Each class is imported when it is first asked for, so that a page starts without the others."""

    def __getitem__(self, name: str) -> type[Explorer]:
        module, kind = _MODULES_AND_CLASSES[name]
        return getattr(importlib.import_module(f".{module}", __package__), kind)

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES_AND_CLASSES)

    def __len__(self) -> int:
        return len(_MODULES_AND_CLASSES)


EXPLORERS = _Explorers()
