"""A scene as plain SVG, in a few milliseconds and without any library."""

from __future__ import annotations

import base64
import re
import textwrap
from collections.abc import Callable, Iterable
from functools import lru_cache
from html import escape

from ..markup import Html, printable, tag
from ..pictures.scene import RIGHT_MARGIN, Axis, Marker, Picture, Scene, Text
from ..pictures.styles import styles
from .svg_paths import FAR, paths, view_box

Paint = Callable[[str], str]  # gives a style its colour
SWATCHES = {"line": "M0 6H34", "dot": "M17 6Z", "area": "M4 0H30V12H4Z"}  # for a key, 34 by 12
_NARROWEST = 280
_MARKERS = {
    "square": "M-1 -1H1V1H-1Z",
    "left": "M-1 0L1 -1V1Z",
    "right": "M1 0L-1 -1V1Z",
    "knob": "M-1 0A1 1 0 0 0 1 0A1 1 0 0 0 -1 0Z",
}
_FRAME = 20  # pixels: the side of the handle around a square


def _printed(style: str) -> str:
    return styles()[style].colours[0]


def _themed(style: str) -> str:
    return f"var(--hm-{style})"


def _stroke(name: str, path: str, paint: Paint = _printed) -> str:
    style, colour = styles()[name], paint(name)
    if style.kind == "area":
        return f'<path d="{path}" fill="{colour}" opacity="{style.opacity}"/>'
    look = f'stroke="{colour}" stroke-width="{style.width}" opacity="{style.opacity}"'
    look += ' vector-effect="non-scaling-stroke"'
    if style.kind == "dot":
        return f'<path d="{path}" {look} stroke-linecap="round"/>'
    dashes = " ".join(map(str, style.dash)) or "none"
    return f'<path d="{path}" fill="none" {look} stroke-dasharray="{dashes}"/>'


def _text(x: str, y: float, text: str, align: str, more: str = "") -> str:
    if text.strip(" ") != text:
        text = re.sub("^ | $", "\u00a0", text)  # SVG drops the plain spaces that keep a label off its line
    return f'<text x="{x}" y="{y + 4.5:.1f}" text-anchor="{align}" {more}>{escape(printable(text))}</text>'


def _across(axis: Axis, value: float) -> str:
    return f"{min(max(axis.fraction(value), -FAR), FAR):.2%}"


def _down(axis: Axis, value: float, height: int) -> float:
    return (1 - min(max(axis.fraction(value), -FAR), FAR)) * height


@lru_cache(maxsize=8)
def _axes(x: Axis, y: Axis, height: int, colour: str) -> str:
    def line(x1: str, y1: float, x2: str, y2: float) -> str:
        return f'<line x1="{x1}" y1="{y1:.1f}" x2="{x2}" y2="{y2:.1f}" stroke="{colour}"/>'

    below = [line("0", height, "100%", height)] if x.ticks else []
    for value, label in x.ticks:
        at = _across(x, value)
        below += [line(at, height, at, height + 5), _text(at, height + 15, label, "middle")]
    beside = [line("0", 0, "0", height)] if y.ticks else []
    for value, label in y.ticks:
        down = _down(y, value, height)
        beside += [line("-5", down, "0", down), _text("-8", down, label, "end")]
    return (
        f'<g class="hm-ticks">{"".join(below)}</g><g class="hm-ticks">{"".join(beside)}</g>'
        + _text("50%", height + 35, x.label, "middle")
        + _text(f"{-height / 2}", -64, y.label, "middle", 'transform="rotate(-90)"')
    )


def _marker(scene: Scene, marker: Marker, paint: Paint) -> str:
    across = _across(scene.x, marker.x)
    down = _down(scene.y, marker.y, scene.height)
    return (
        f'<svg x="{across}" y="{down:.1f}" overflow="visible">'
        f'<path d="{_MARKERS[marker.shape]}" transform="scale({marker.size / 2:.1f})" '
        f'fill="{paint(marker.style)}"/></svg>'
    )


def _label(scene: Scene, text: Text, paint: Paint) -> str:
    look = f'fill="{paint(text.style)}"'
    look += f' dx="{text.shift}"' if text.shift else ""
    look += ' font-weight="bold"' if text.bold else ""
    look += "" if text.room == "any" else f' class="hm-if-{"narrow" if text.room == "narrow" else "wide"}"'
    down = _down(scene.y, text.y, scene.height) + text.drop
    return _text(_across(scene.x, text.x), down, text.text, text.align, look)


def _handle(scene: Scene, x: float, y: float) -> str:
    across = _across(scene.x, min(max(x, scene.x.low), scene.x.high))
    down = _down(scene.y, min(max(y, scene.y.low), scene.y.high), scene.height)
    if not scene.handles_frame_squares:
        return f'<circle cx="{across}" cy="{down:.1f}" r="7.5"/>'
    box = f'width="{_FRAME}" height="{_FRAME}" rx="4" transform="translate({-_FRAME / 2} {-_FRAME / 2})"'
    return f'<rect x="{across}" y="{down:.1f}" {box} fill="none"/>'


def _marks(scene: Scene, texts: Iterable[Text], paint: Paint, *, with_handles: bool = True) -> str:
    """All that has a size in pixels: markers, labels and handles."""
    markers = "".join([_marker(scene, marker, paint) for marker in scene.markers])
    labels = "".join([_label(scene, text, paint) for text in texts])
    handles = "".join([_handle(scene, x, y) for x, y in scene.handles]) if with_handles else ""
    return (
        f'<g>{markers}</g><g class="hm-labels">{labels}</g>'
        f'<g class="hm-handles" fill="{paint("point")}">{handles}</g>'
    )


def _plot(scene: Scene, texts: Iterable[Text], paint: Paint) -> str:
    """For any width: places across are per cent of it. Labels reach beyond the plot's own box."""
    strokes = "".join(_stroke(name, path, paint) for name, path in paths(scene).items())
    return (
        f'<g font-size="13" fill="{paint("ink")}">'
        # An svg of their own clips the strokes.
        f'<g><svg viewBox="{view_box(scene)}" preserveAspectRatio="none">{strokes}</svg>'
        f"{_axes(scene.x, scene.y, scene.height, paint('grey'))}</g>{_marks(scene, texts, paint)}</g>"
    )


def _stretched(scene: Scene, content: str) -> Html:
    around = f"margin: {scene.top}px 0 {scene.footer}px {scene.margin}px"
    place = f"{around}; width: calc(100% - {scene.margin + RIGHT_MARGIN}px)"
    return tag("svg.hm-scene", Html(content), height=scene.height, style=place, aria_hidden="true")


def stretching(scene: Scene) -> Html:
    """For our own pages: as wide as its box, and in the page's theme."""
    return _stretched(scene, _plot(scene, scene.texts, _themed))


def layer(scene: Scene, texts: Iterable[Text], *, with_handles: bool) -> Html:
    """As ``stretching``, but without curves and axes: to lie over a chart that draws those."""
    marks = _marks(scene, texts, _themed, with_handles=with_handles)
    # An empty group stands for the curves and axes, so a handle stays the same element once a drag adds them.
    return _stretched(scene, f'<g font-size="13"><g></g>{marks}</g>')


def wings_as_padding(scenes: Iterable[Scene]) -> str:
    """The CSS padding that makes room for them. The stylesheet sets its variable to 1 on a wide page."""
    left, right = max((scene.wings for scene in scenes), default=(0, 0))
    return f"0 calc(var(--hm-wide) * {right}px) 0 calc(var(--hm-wide) * {left}px)"


def _width_beside(scene: Scene) -> int:
    return scene.margin + sum(scene.wings) + RIGHT_MARGIN


def scene_svg(scene: Scene, width: int) -> str:
    across = max(width - _width_beside(scene), _NARROWEST)
    size = f'width="{across + _width_beside(scene)}" height="{scene.top + scene.height + scene.footer}"'
    place = f'x="{scene.wings[0] + scene.margin}" y="{scene.top}" width="{across}" height="{scene.height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif"><rect {size} fill="white"/>'
        f'<svg {place} overflow="visible">{_plot(scene, scene.texts_if_wide(), _printed)}</svg></svg>'
    )


def image(svg: str, description: str) -> Html:
    """As an image, which a notebook shows even where it does not trust the output."""
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return Html(tag("img", src=source, alt=description, style="max-width:100%").removesuffix("</img>"))


def _key(name: str, label: str) -> Html:
    mark = _stroke(name, SWATCHES[styles()[name].kind])
    swatch = image(f'<svg xmlns="http://www.w3.org/2000/svg" width="34" height="12">{mark}</svg>', "")
    return tag("span", swatch, f" {label} \u2003", style="white-space:nowrap")


def picture_html(picture: Picture, description: str) -> Html:
    width = 720 // len(picture.scenes) if picture.side_by_side else 720
    images = [image(scene_svg(scene, width), description) for scene in picture.scenes]
    keys = [[_key(name, label), " "] for name, label in picture.legend.items()]
    return tag(
        "div",
        images if picture.side_by_side else [tag("div", one) for one in images],
        tag("p.hm-small", keys),
    )


def picture_svg(picture: Picture, width: int = 760) -> str:
    """A whole figure as one file, with its heading above and its key below."""
    heading = [line for text in (picture.title, picture.remark) for line in textwrap.wrap(text, width // 8)]
    parts = [
        _text("50%", 14 + 18 * row, line, "middle", 'font-weight="bold"') for row, line in enumerate(heading)
    ]
    top = bottom = 8 + 18 * len(heading)
    each = width // len(picture.scenes) if picture.side_by_side else width
    for index, scene in enumerate(picture.scenes):
        left, down = (index * each, top) if picture.side_by_side else (0, bottom)
        parts.append(f'<g transform="translate({left} {down})">{scene_svg(scene, each)}</g>')
        bottom = max(bottom, down + scene.top + scene.height + scene.footer)
    for row, (name, label) in enumerate(picture.legend.items()):
        swatch = _stroke(name, SWATCHES[styles()[name].kind]) + _text("42", 6, label, "start")
        parts.append(f'<g transform="translate(72 {bottom + 4 + 18 * row})">{swatch}</g>')
    width = max(width, *(_NARROWEST + _width_beside(scene) for scene in picture.scenes))
    size = f'viewBox="0 0 {width} {bottom + 8 + 18 * len(picture.legend)}" width="{width}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )
