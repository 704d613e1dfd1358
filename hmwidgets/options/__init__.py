"""What the command and the ``%%trials`` magic share."""

from .applying import analysis_from_file, analysis_of, as_given
from .flags import Parser, add_options, explain, opening_options, reading_options, settings, to_paste
from .outputs import add_outputs, write_outputs

__all__ = [
    "Parser",
    "add_options",
    "add_outputs",
    "analysis_from_file",
    "analysis_of",
    "as_given",
    "explain",
    "opening_options",
    "reading_options",
    "settings",
    "to_paste",
    "write_outputs",
]
