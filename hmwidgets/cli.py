"""The ``hmwidgets`` command."""

from __future__ import annotations

import argparse
import io
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path

from . import options
from ._version import __version__
from .app.notebooks import copy_lessons
from .core.absolute import counts_events
from .core.analysis import Analysis
from .core.checks import InputError
from .core.doubts import Offer
from .core.outcomes import Outcomes, readable
from .data.reading import offers_for, reading_of
from .data.source import Options, Question
from .data.writing import write_whole
from .report.summaries import comparison_table, trials_table
from .report.words import absolute, notes, sentences
from .report.words.verdict import verdict
from .work.files import result_in

_NOT_THE_VERDICT = (
    "For comparison only: what each method makes of these trials. This table is not the verdict."
)


def _analyze(argv: Sequence[str]) -> int:
    parser = options.Parser(prog="hmwidgets analyze", description="Print the verdict for a table of trials.")
    parser.add_argument(
        "file", metavar="FILE", help="CSV, text, xlsx, xls, ods, docx, dta, or a saved analysis"
    )
    options.add_options(parser)
    options.add_outputs(parser)
    parser.add_argument("--strict", action="store_true", help="exit with status 3 while a doubt is open")
    arguments = parser.parse_args(argv)
    opened = options.analysis_from_file(arguments)
    for flag, path in (("--report", arguments.report), ("--save", arguments.save)):
        if path and Path(path).resolve() == Path(arguments.file).resolve():
            raise InputError(f"{flag} names the file being read; choose another name.")
    options.write_outputs(opened, arguments)
    result = result_in(opened)
    if not arguments.json:
        print(_as_text(result) if isinstance(result, Analysis) else _all_as_text(result))
    if isinstance(result, Analysis):
        is_open = bool(result.doubts)
    else:
        is_open = bool(result.problems) or any(analysis.doubts for analysis in readable(result).values())
    return 3 if arguments.strict and is_open else 0


def _all_as_text(outcomes: Outcomes) -> str:
    kinds = {doubt.kind for analysis in readable(outcomes).values() for doubt in analysis.doubts}
    ways = [f"--accept {kind}" for kind in sorted(kinds - {"benefit"})]
    ways += (
        ["--outcome NAME=lower or NAME=higher for each outcome, or --benefit for all"]
        if "benefit" in kinds
        else []
    )
    settling = f"To settle the doubts, add what holds: {'; '.join(ways)}." if ways else ""
    return "\n\n".join(filter(None, [repr(outcomes), settling, sentences.CAVEAT]))


def _how_to_settle(analysis: Analysis) -> str:
    reading, lines = reading_of(analysis.trials) if analysis.doubts else None, []
    for doubt in analysis.doubts:
        offers = offers_for(doubt, analysis, reading)
        accept = Offer(sentences.confirmation(doubt, analysis), {"accept": doubt.kind})
        lines += options.to_paste(offers if offers and doubt.kind == "benefit" else [*offers, accept])
    return "\n".join(["To settle this, add what holds:", *dict.fromkeys(lines)]) if lines else ""


def _how_to_count_patients(analysis: Analysis) -> str:
    if not counts_events(analysis.trials):
        return ""
    chance = sentences.chance_or_risk(analysis.trials)
    return f"To count the patients affected, give the {chance} without treatment, as in --baseline 20%."


def _as_text(analysis: Analysis) -> str:
    paragraphs = [
        "\n".join(verdict(analysis).sentences),
        _how_to_settle(analysis),
        absolute.in_one_paragraph(analysis) or _how_to_count_patients(analysis),
        trials_table(analysis).to_text(),
        "\n".join(f"Note: {note}" for note in notes.remarks(analysis)),
        "\n".join([*analysis.trials.reading, sentences.CAVEAT]),
    ]
    if not analysis.side_effect:
        paragraphs.append(f"{_NOT_THE_VERDICT}\n{comparison_table(analysis.compare()).to_text()}")
    return "\n\n".join(filter(None, paragraphs))


def _notebooks(argv: Sequence[str]) -> int:
    parser = options.Parser(prog="hmwidgets notebooks", description="Copy the lessons; overwrite nothing.")
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--html", action="store_true", help="also write them as pages that need no server")
    arguments = parser.parse_args(argv)
    for path, is_new in copy_lessons(Path(arguments.folder), pages=arguments.html):
        verb = "copied" if path.suffix == ".ipynb" else "wrote "
        print(f"{verb} {path}" if is_new else f"kept   {path} (already there)", flush=True)
    return 0


def _publish(argv: Sequence[str]) -> int:
    parser = options.Parser(
        prog="hmwidgets publish",
        description="Run a notebook, and write it as one page that needs no server.",
    )
    parser.add_argument("notebook", metavar="NOTEBOOK", type=Path)
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--show-code", action="store_true", help="also show the cells' code")
    arguments = parser.parse_args(argv)
    from .app.publishing.page import published

    name = arguments.notebook.name
    arguments.folder.mkdir(parents=True, exist_ok=True)
    with_pages = [name, *(f"{page.stem}.ipynb" for page in arguments.folder.glob("*.html"))]
    page = published(arguments.notebook, with_pages=with_pages, shows_code=arguments.show_code)
    target = arguments.folder / f"{arguments.notebook.stem}.html"
    write_whole(target, page.html)
    print(*page.remarks, f"Wrote {target}.", sep="\n")
    return 0


def _homework(argv: Sequence[str]) -> int:
    parser = options.Parser(
        prog="hmwidgets homework",
        description="Write each student a sheet and a table, and the teacher a key.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--students", type=int, default=30, metavar="N", help="how many sheets (default 30)")
    parser.add_argument("--seed", type=int, help="the same seed gives the same pack; default: a new one")
    arguments = parser.parse_args(argv)
    from .app.homework import write_pack

    seed = secrets.randbelow(10**6) if arguments.seed is None else arguments.seed
    write_pack(arguments.folder, arguments.students, seed)
    print(
        f"To hand out: {arguments.folder / 'students'}\nTo keep:     {arguments.folder / 'key.html'} (seed "
        f"{seed})"
    )
    return 0


def _web(argv: Sequence[str]) -> int:
    parser = options.Parser(
        prog="hmwidgets web",
        description="Write the dashboard as a static site that calculates in the browser.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    folder = parser.parse_args(argv).folder
    from .web.site import write_site

    write_site(folder)
    print(f"Wrote {folder}. Put it on any web host, or try it: python -m http.server --directory {folder}")
    return 0


def serve_parser() -> argparse.ArgumentParser:
    parser = options.Parser(
        prog="hmwidgets",
        description="Serve the dashboard for the harmonic mean χ² test.",
        epilog=(
            "Other commands: 'hmwidgets analyze FILE' prints a verdict; "
            "'hmwidgets notebooks DIR' copies the lessons; "
            "'hmwidgets publish NOTEBOOK DIR' writes a notebook as a page; "
            "'hmwidgets homework DIR' writes a pack for a "
            "class; 'hmwidgets web DIR' writes the dashboard as a static site."
        ),
    )
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a table or saved analysis that every visitor starts on"
    )
    parser.add_argument("--version", action="version", version=f"hmwidgets {__version__}")
    add = parser.add_argument_group("the server").add_argument
    add("--port", type=int, help="default: the first free one from 8866")
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--host", default="127.0.0.1", help="the address to listen on; any but loopback needs a token")
    add("--token", help="the visitors' token (or set HMWIDGETS_TOKEN); made up if one is needed")
    add("--no-token", action="store_true", help="let anyone in who can reach the address")
    add("--base-url", default="/", help="the path under which a reverse proxy offers the dashboard")
    add("--preheat", type=int, default=2, metavar="N", help="dashboards kept ready (default 2)")
    add("--no-fork", action="store_true", help="start each kernel on its own, as is done outside Linux")
    add(
        "--idle-minutes",
        type=float,
        default=60,
        metavar="M",
        help="end untouched pages after this long (default 60)",
    )
    add("--max-visitors", type=int, default=50, metavar="N", help="pages open at once (default 50)")
    options.add_options(parser)
    return parser


def _serve(argv: Sequence[str]) -> None:
    arguments = serve_parser().parse_args(argv)
    if arguments.file:
        try:
            options.analysis_from_file(arguments)
        except Question as error:
            print(f"To settle on the page: {error}")
        arguments.file = str(Path(arguments.file).resolve())
    elif (
        arguments.outcome
        or arguments.rule
        or options.settings(arguments)
        or options.reading_options(arguments) != Options()
    ):
        raise InputError("Options for reading and analysing need a FILE to apply to.")
    from .app.requirements import check_for_the_server

    check_for_the_server()
    from .app import voila_parts

    voila_parts.check()
    from .app.server import serve

    serve(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack χ or ✓
    commands = {
        "analyze": _analyze,
        "notebooks": _notebooks,
        "publish": _publish,
        "homework": _homework,
        "web": _web,
    }
    try:
        if words and words[0] in commands:
            return commands[words[0]](words[1:])
        _serve(words)
    except InputError as error:
        print(f"hmwidgets: {options.explain(error)}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"hmwidgets: {error.filename or 'error'}: {error.strerror}", file=sys.stderr)
        return 2
    return 0
