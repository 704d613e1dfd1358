"""Sphinx's settings."""

import re
from typing import Any

import hmwidgets

project = html_title = "hmwidgets"
release = hmwidgets.__version__
copyright = "2026, the hmwidgets developers"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_ready"]
highlight_language = "none"
myst_heading_anchors = 3

autodoc_default_options = {"exclude-members": "close, model_id, observe, open"}  # ipywidgets' own
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"

html_theme = "furo"
html_copy_source = False
html_extra_path = ["_ready"]
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_js_files = ["frames.js"]


def _what_is_read(annotation: str) -> str:
    """The first of the two types in ``Derived[read, written]``."""
    inner, depth = annotation.partition("[")[2], 0
    for place, letter in enumerate(inner):
        depth += {"[": 1, "]": -1}.get(letter, 0)
        if depth < 0 or (letter == "," and depth == 0):
            return inner[:place]
    return annotation


def _show_plain_types(*arguments: Any) -> None:
    lines = arguments[-1]
    for index, line in enumerate(lines):
        if found := re.match(r"(\s*:(?:var)?type[^:]*: )(.*Derived\[.*)", line):
            lines[index] = found[1] + _what_is_read(found[2])


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _show_plain_types, priority=600)  # after napoleon
