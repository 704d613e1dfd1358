"""Scenes and forest plots as files and as markup. The live renderer is ``widgets.kit.views.chart``."""
