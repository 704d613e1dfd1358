"""A scene as plain SVG, in a few milliseconds and without any library."""

from __future__ import annotations

import base64
from html import escape

import numpy as np

from ...core.checks import Array
from ..markup import Html, tag
from ..pictures.scene import Marker, Picture, Scene
from ..pictures.styles import styles

_TOP, _RIGHT = 18, 18
_MARKERS = {"square": "M-1 -1H1V1H-1Z", "left": "M-1 0L1 -1V1Z", "right": "M1 0L-1 -1V1Z"}


def _path(x: Array, y: Array, ending: str) -> str:
    """NaN parts one piece from the next."""
    known = np.isfinite(x) & np.isfinite(y)
    starts = known & ~np.append(False, known[:-1])
    points = zip(starts[known].tolist(), x[known].tolist(), y[known].tolist(), strict=True)
    return "".join(f"{'M' if start else 'L'}{across:.1f} {up:.1f}{ending}" for start, across, up in points)


def _stroke(name: str, x: Array, y: Array) -> str:
    style = styles()[name]
    colour = style.colours[0]
    if style.kind == "area":
        return f'<path d="{_path(x, y, "")}" fill="{colour}" opacity="{style.opacity}"/>'
    look = f'stroke="{colour}" stroke-width="{style.width}" opacity="{style.opacity}"'
    if style.kind == "dot":
        return f'<path d="{_path(x, y, "h0")}" {look} stroke-linecap="round"/>'
    dashes = " ".join(map(str, style.dash)) or "none"
    return f'<path d="{_path(x, y, "")}" fill="none" {look} stroke-dasharray="{dashes}"/>'


def _text(x: float, y: float, text: str, align: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 4.5:.1f}" text-anchor="{align}" {more}>{escape(text)}</text>'


def _marker(marker: Marker, x: float, y: float) -> str:
    place = f"translate({x:.1f} {y:.1f}) scale({marker.size / 2:.1f})"
    return (
        f'<path d="{_MARKERS[marker.shape]}" transform="{place}" fill="{styles()[marker.style].colours[0]}"/>'
    )


def scene_svg(scene: Scene, width: int) -> str:
    across, height = max(width - scene.margin - _RIGHT, 280), scene.height

    def x_of(values: Array | float) -> Array:
        return np.clip(scene.x.fraction(np.asarray(values)), -20, 20) * across

    def y_of(values: Array | float) -> Array:
        return (1 - np.clip(scene.y.fraction(np.asarray(values)), -20, 20)) * height

    strokes = [_stroke(name, x_of(x), y_of(y)) for name, (x, y) in scene.strokes.items()]
    parts = [f'<svg width="{across}" height="{height}">{"".join(strokes)}</svg>']  # which clips them
    parts += [_stroke("point", x_of(np.array([x])), y_of(np.array([y]))) for x, y in scene.handles]
    parts += [_marker(marker, float(x_of(marker.x)), float(y_of(marker.y))) for marker in scene.markers]
    frame = f"M0 {height}H{across}" * bool(scene.x.ticks) + f"M0 0V{height}" * bool(scene.y.ticks)
    for place, label in scene.x.ticks:
        frame += f"M{x_of(place):.1f} {height}v5"
        parts.append(_text(float(x_of(place)), height + 15, label, "middle"))
    for place, label in scene.y.ticks:
        frame += f"M0 {y_of(place):.1f}h-5"
        parts.append(_text(-8, float(y_of(place)), label, "end"))
    parts.append(f'<path d="{frame}" stroke="{styles()["grey"].colours[0]}"/>')
    parts.append(_text(across / 2, height + 35, scene.x.label, "middle"))
    parts.append(_text(-height / 2, -62, scene.y.label, "middle", 'transform="rotate(-90)"'))
    for text in scene.texts:
        look = f'fill="{styles()[text.style].colours[0]}"' + ' font-weight="bold"' * text.bold
        parts.append(
            _text(
                float(x_of(text.x)) + text.shift, float(y_of(text.y)) + text.drop, text.text, text.align, look
            )
        )
    size = f'width="{scene.margin + across + _RIGHT}" height="{_TOP + height + scene.footer}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" {size} font-family="sans-serif" '
        f'font-size="13" fill="{styles()["ink"].colours[0]}"><rect {size} fill="white"/>'
        f'<g transform="translate({scene.margin} {_TOP})">{"".join(parts)}</g></svg>'
    )


def _image(svg: str, description: str) -> Html:
    """As an image, which a notebook shows even where it does not trust the output."""
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return Html(tag("img", src=source, alt=description, style="max-width:100%").removesuffix("</img>"))


def _key(name: str, label: str) -> Html:
    x, y = {"line": ([0, 34], [6, 6]), "dot": ([17], [6]), "area": ([4, 30, 30, 4], [0, 0, 12, 12])}[
        styles()[name].kind
    ]
    mark = _stroke(name, np.array(x, dtype=float), np.array(y, dtype=float))
    swatch = _image(f'<svg xmlns="http://www.w3.org/2000/svg" width="34" height="12">{mark}</svg>', "")
    return tag("span", swatch, f" {label} \u2003", style="white-space:nowrap")


def picture_html(picture: Picture, description: str) -> Html:
    width = 720 // len(picture.scenes) if picture.side_by_side else 720
    images = [_image(scene_svg(scene, width), description) for scene in picture.scenes]
    keys = [[_key(name, label), " "] for name, label in picture.legend.items()]
    return tag(
        "div",
        images if picture.side_by_side else [tag("div", image) for image in images],
        tag("p.hm-small", keys),
    )
