"""The text of a Word paragraph as it shows once tracked changes are accepted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..grid import UNREADABLE
from .looks import Look, seen, shifted, symbol

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_VALUE = f"{W}val"

_WRAPPERS = {
    W + name for name in "sdt sdtContent customXml smartTag ins moveTo hyperlink fldSimple dir bdo".split()
}
_WRAPPERS |= {_MATH + name for name in "oMath oMathPara box e".split()}
_CHARACTERS = {f"{W}{name}": "\n" for name in ("tab", "ptab", "br", "cr")} | {f"{W}noBreakHyphen": "-"}
_WITHOUT_TEXT = ("drawing", "pict", "object", "AlternateContent", "ruby")


def children(element: Any, *tags: str) -> Iterator[Any]:
    """Those with one of the tags, also inside content controls and insertions."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from children(child, *tags)


class Reader:
    """It knows the document's styles, since one of them can raise or hide a run."""

    def __init__(self, styles: Any) -> None:
        self._styles = {style.get(f"{W}styleId"): style for style in styles.iter(f"{W}style")}
        self._resolved: dict[str | None, dict[str, Any]] = {None: {}}

    def _of_style(self, name: str | None) -> dict[str, Any]:
        if name not in self._resolved:
            self._resolved[name] = {}  # a style may be based on itself
            if (style := self._styles.get(name)) is not None and len(self._resolved) < 500:
                parent = style.find(f"{W}basedOn")
                inherited = self._of_style(None if parent is None else parent.get(_VALUE))
                self._resolved[name] = inherited | self._own(style)
        return self._resolved[name]

    @staticmethod
    def _own(element: Any) -> dict[str, Any]:
        properties = element.find(f"{W}rPr")
        return {} if properties is None else {str(item.tag).removeprefix(W): item for item in properties}

    def _run(self, run: Any, inherited: dict[str, Any]) -> str:
        own = self._own(run)
        looks = inherited | self._of_style(own["rStyle"].get(_VALUE) if "rStyle" in own else None) | own

        def value(name: str) -> str:
            return str(looks[name].get(_VALUE, "true")) if name in looks else "false"

        def is_on(name: str) -> bool:
            return value(name) not in ("false", "0", "off")

        lift = value("position").removesuffix("pt")
        by_position = 0 if lift.lstrip("-") in ("false", "0", "1", "2") else -1 if lift.startswith("-") else 1
        look = Look(
            {"superscript": 1, "subscript": -1}.get(value("vertAlign"), by_position),
            is_on("strike") or is_on("dstrike"),
            is_on("vanish"),
            looks["rFonts"].get(f"{W}ascii") if "rFonts" in looks else None,
        )
        return "".join(self._piece(child, look) for child in run)

    @staticmethod
    def _piece(child: Any, look: Look) -> str:
        if child.tag in (f"{W}t", f"{_MATH}t"):
            return seen(child.text or "", look)
        if child.tag == f"{W}sym":
            text = symbol(int(child.get(f"{W}char", "0"), 16), child.get(f"{W}font"))
        else:
            text = _CHARACTERS.get(child.tag, UNREADABLE if str(child.tag).endswith(_WITHOUT_TEXT) else "")
        return text and seen(text, replace(look, font=None))

    def _inline(self, element: Any, inherited: dict[str, Any]) -> str:
        pieces = []
        for child in element:
            if child.tag in (f"{W}r", f"{_MATH}r"):
                pieces.append("" if child.find(f"{W}del") is not None else self._run(child, inherited))
            elif child.tag in _WRAPPERS:
                pieces.append(self._inline(child, inherited))
            elif child.tag == f"{_MATH}sSup":
                raised = "".join(self._inline(part, inherited) for part in child.findall(f"{_MATH}sup"))
                pieces.append("".join(self._inline(part, inherited) for part in child.findall(f"{_MATH}e")))
                pieces.append(shifted(raised, 1))
            elif str(child.tag).startswith(_MATH) and not child.tag.endswith("Pr"):
                pieces.append(UNREADABLE)  # a fraction, a root or the like
            elif str(child.tag).endswith(_WITHOUT_TEXT):
                pieces.append(UNREADABLE)
        return "".join(pieces)

    def paragraph(self, paragraph: Any) -> str:
        style = paragraph.find(f"{W}pPr/{W}pStyle")
        return self._inline(paragraph, self._of_style(None if style is None else style.get(_VALUE)))

    def cell(self, cell: Any) -> str:
        merged = cell.find(f"{W}tcPr/{W}vMerge")
        if merged is not None and merged.get(_VALUE) != "restart":
            return ""  # it lies under the cell above
        parts = children(cell, f"{W}p", f"{W}tbl")
        return "\n".join(self.paragraph(part) if part.tag == f"{W}p" else UNREADABLE for part in parts)
