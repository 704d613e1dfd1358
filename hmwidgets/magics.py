"""The ``%%trials`` cell magic."""

from __future__ import annotations

import keyword
import shlex
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand
from IPython.display import display

from . import options
from .core.analysis import Analysis
from .core.checks import InputError
from .data.content import open_content
from .work.files import result_in


def _run(shell: Any, line: str, cell: str) -> None:
    from .widgets.dashboard.page import Dashboard

    parser = options.Parser(prog="%%trials", description="Read the table in this cell.", add_help=False)
    parser.add_argument(
        "name", nargs="?", default="trials", help="the variable to hold the trials (default: trials)"
    )
    parser.add_argument("--help", action="store_true", help="show these options")
    options.add_options(parser)
    options.add_outputs(parser)
    try:
        words = shlex.split(line.replace("\\", "\\\\"))
    except ValueError:
        raise InputError("A quotation mark among the options is not closed.") from None
    arguments = parser.parse_args(words)
    if arguments.help:
        parser.print_help()
        return
    if not arguments.name.isidentifier() or keyword.iskeyword(arguments.name):
        raise InputError(f"{arguments.name!r} cannot be the name of a variable.")
    kept = options.analysis_of(open_content(cell, **options.opening_options(arguments)), arguments)
    result = result_in(kept)
    shell.user_ns[arguments.name] = result.trials if isinstance(result, Analysis) else result
    options.write_outputs(kept, arguments)
    if not arguments.json:
        display(Dashboard(result))


def register(shell: Any) -> None:
    @no_var_expand
    def trials(line: str, cell: str) -> None:
        """Read the table in the cell into a variable and show its live analysis.

        ``%%trials [NAME] [options of hmwidgets analyze]``; ``--help`` lists them.
        """
        try:
            _run(shell, line, cell)
        except InputError as error:
            raise UsageError(options.explain(error)) from None

    shell.register_magic_function(trials, "cell")
