"""A document as one HTML file that needs nothing else and prints well."""

from __future__ import annotations

import base64
import re
from importlib.resources import files as resources

from ..markup import Content, Html, join, tag, unbroken
from ..pictures.styles import colour_rules
from ..progress import Progress
from ..renderers import files
from ..summaries import stylesheet
from ..tables import Table
from ..words import glossary, notes
from ..words.verdict import Verdict
from .blocks import (
    Block,
    Code,
    Document,
    Drawn,
    Figure,
    Glossary,
    Heading,
    Items,
    NewPage,
    Paragraph,
    with_progress,
)

_NUMBER = r"−?(?:\d(?:[\d.,]{0,14}\d)?(?:e-?\d{1,3})?%?|∞)"
_INTERVAL = re.compile(
    rf"<(pre|svg|span class=\"hm-unbroken\")\W.*?</\w+>|<[^>]*>|(\(?{_NUMBER} (?:to|and) {_NUMBER}\)?)", re.S
)


def _with_whole_intervals(markup: Html) -> Html:
    """A page has room for them. On a phone, the dashboard's tables have not."""
    return Html(
        _INTERVAL.sub(lambda found: tag("span.hm-unbroken", found[2]) if found[2] else found[0], markup)
    )


def _figure(block: Figure) -> Html:
    picture = block.picture()
    data = base64.b64encode(files.render(picture, "svg")).decode()
    image = tag("img", src=f"data:image/svg+xml;base64,{data}", alt=block.description).removesuffix("</img>")
    return tag("figure", Html(image), tag("figcaption.hm-small", picture.caption))


def _markup(block: Block) -> Content:
    match block:
        case Heading(text, level):
            return tag(f"h{level + 1}", text)
        case Paragraph(text, look) if text:
            return tag(f"p.hm-{look}" if look else "p", unbroken(text))
        case Items(texts, "notes"):
            return notes.notes_html(tuple(texts))
        case Items(texts, look):
            return tag("ol.hm-small" if look else "ul", [tag("li", text) for text in texts])
        case Table():
            return block.to_html()
        case Verdict():
            return block.to_html(brief=True)
        case Figure():
            return _figure(block)
        case Drawn(markup):
            return markup()
        case NewPage():
            return tag("div.hm-new-page")
        case Code(text):
            return tag("pre", tag("code", text))
    return None


def _terms(body: Html) -> Html:
    terms = glossary.used_in(body).items()
    return tag("dl.hm-small", [tag("div", tag("dt", term), tag("dd", meaning)) for term, meaning in terms])


def as_html(document: Document, progress: Progress = lambda _: None) -> str:
    title, body = tag("h1", document.title), list[Content]()
    for block in with_progress(document.blocks, progress):
        body.append(_terms(join(body)) if isinstance(block, Glossary) else _markup(block))
    page_style = resources(__package__).joinpath("page.css").read_text(encoding="utf-8")
    head = join(
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", document.title),
        tag("style", Html(stylesheet() + colour_rules() + page_style)),
    )
    main = tag("main", title, _with_whole_intervals(join(body)))
    return "<!DOCTYPE html>\n" + tag("html", tag("head", head), tag("body.hm", main), lang="en")
