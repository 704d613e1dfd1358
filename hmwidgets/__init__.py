"""Held's harmonic mean χ² test: a calculator, Jupyter widgets and a dashboard."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from . import datasets
from ._version import __version__
from .core.absolute import AbsoluteEffect, absolute_effect
from .core.analysis import Analysis, Comparison, Interval, analyze
from .core.bounds import pvalue_bounds
from .core.checks import InputError
from .core.conjunction import TrialCount, partial_conjunction
from .core.doubts import Doubt
from .core.harmonic import Bounds, HarmonicResult, critical_value, harmonic_mean_test
from .core.levels import significance_level
from .core.meta import MetaAnalysis, meta_analysis
from .core.outcomes import Outcomes
from .core.planning import Plan, plan_next_trial, required_pvalue
from .core.pooled import PooledEffect
from .core.power import ErrorRates, conditional_power, error_rates, project_power
from .core.sensitivity import Sensitivity, sensitivity
from .core.suitability import Suitability
from .core.trials import Trials
from .data.outcomes import analyze_outcomes
from .data.reader import read_trials
from .work.loading import load

if TYPE_CHECKING:
    from .core.combine import Combined, combine_pvalues
    from .core.registering import register_method
    from .core.sceptical import ReplicationPlan, ScepticalResult, plan_replication, sceptical_test
    from .core.sequential.design import SequentialDesign, Stage, sequential_design
    from .core.simulation import NullSimulation, simulate_null
    from .widgets.course.self_check import SelfCheck
    from .widgets.dashboard.forest_plot import ForestPlot
    from .widgets.dashboard.outcomes import OutcomesOverview
    from .widgets.dashboard.page import Dashboard
    from .widgets.dashboard.report_menu import ReportMenu
    from .widgets.dashboard.trial_editor import TrialEditor
    from .widgets.dashboard.verdict_card import VerdictCard
    from .widgets.explorers.absolute import AbsoluteEffectPlot
    from .widgets.explorers.bounds import BoundsTable
    from .widgets.explorers.budget import EvidenceBudget
    from .widgets.explorers.count import TrialCountExplorer
    from .widgets.explorers.effect import PValueFunctionPlot
    from .widgets.explorers.null_lab import NullDistributionLab
    from .widgets.explorers.planner import NextTrialPlanner
    from .widgets.explorers.power import PowerExplorer
    from .widgets.explorers.region import RejectionRegionExplorer
    from .widgets.explorers.repeats import RepeatedTrialsLab
    from .widgets.explorers.replication import ReplicationExplorer
    from .widgets.explorers.sensitivity import SensitivityExplorer
    from .widgets.explorers.sequential import SequentialDesignExplorer
    from .widgets.kit.state.state import State

__all__ = [
    "AbsoluteEffect",
    "AbsoluteEffectPlot",
    "Analysis",
    "Bounds",
    "BoundsTable",
    "Combined",
    "Comparison",
    "Dashboard",
    "Doubt",
    "ErrorRates",
    "EvidenceBudget",
    "ForestPlot",
    "HarmonicResult",
    "InputError",
    "Interval",
    "MetaAnalysis",
    "NextTrialPlanner",
    "NullDistributionLab",
    "NullSimulation",
    "Outcomes",
    "OutcomesOverview",
    "PValueFunctionPlot",
    "Plan",
    "PooledEffect",
    "PowerExplorer",
    "RejectionRegionExplorer",
    "RepeatedTrialsLab",
    "ReplicationExplorer",
    "ReplicationPlan",
    "ReportMenu",
    "ScepticalResult",
    "SelfCheck",
    "Sensitivity",
    "SensitivityExplorer",
    "SequentialDesign",
    "SequentialDesignExplorer",
    "Stage",
    "State",
    "Suitability",
    "TrialCount",
    "TrialCountExplorer",
    "TrialEditor",
    "Trials",
    "VerdictCard",
    "__version__",
    "absolute_effect",
    "analyze",
    "analyze_outcomes",
    "combine_pvalues",
    "conditional_power",
    "critical_value",
    "datasets",
    "error_rates",
    "harmonic_mean_test",
    "load",
    "meta_analysis",
    "partial_conjunction",
    "plan_next_trial",
    "plan_replication",
    "project_power",
    "pvalue_bounds",
    "read_trials",
    "register_method",
    "required_pvalue",
    "sceptical_test",
    "sensitivity",
    "sequential_design",
    "significance_level",
    "simulate_null",
]

# Loaded on first use, so that neither the calculator nor a page waits for code that it does not call.
_MODULE_OF = {
    "AbsoluteEffectPlot": "widgets.explorers.absolute",
    "BoundsTable": "widgets.explorers.bounds",
    "Combined": "core.combine",
    "Dashboard": "widgets.dashboard.page",
    "EvidenceBudget": "widgets.explorers.budget",
    "ForestPlot": "widgets.dashboard.forest_plot",
    "NextTrialPlanner": "widgets.explorers.planner",
    "NullDistributionLab": "widgets.explorers.null_lab",
    "NullSimulation": "core.simulation",
    "OutcomesOverview": "widgets.dashboard.outcomes",
    "PValueFunctionPlot": "widgets.explorers.effect",
    "PowerExplorer": "widgets.explorers.power",
    "RejectionRegionExplorer": "widgets.explorers.region",
    "RepeatedTrialsLab": "widgets.explorers.repeats",
    "ReplicationExplorer": "widgets.explorers.replication",
    "ReplicationPlan": "core.sceptical",
    "ReportMenu": "widgets.dashboard.report_menu",
    "ScepticalResult": "core.sceptical",
    "SelfCheck": "widgets.course.self_check",
    "SensitivityExplorer": "widgets.explorers.sensitivity",
    "SequentialDesign": "core.sequential.design",
    "SequentialDesignExplorer": "widgets.explorers.sequential",
    "Stage": "core.sequential.design",
    "State": "widgets.kit.state.state",
    "TrialCountExplorer": "widgets.explorers.count",
    "TrialEditor": "widgets.dashboard.trial_editor",
    "VerdictCard": "widgets.dashboard.verdict_card",
    "combine_pvalues": "core.combine",
    "plan_replication": "core.sceptical",
    "register_method": "core.registering",
    "sceptical_test": "core.sceptical",
    "sequential_design": "core.sequential.design",
    "simulate_null": "core.simulation",
}


def _load_name(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'hmwidgets' has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULE_OF[name]}", __name__), name)


if not TYPE_CHECKING:  # or a type checker would accept any misspelt name
    __getattr__ = _load_name


def __dir__() -> list[str]:
    return __all__


def load_ipython_extension(shell: Any) -> None:
    """Called by ``%load_ext hmwidgets``: adds the ``%%trials`` cell magic."""
    from .magics import register

    register(shell)
