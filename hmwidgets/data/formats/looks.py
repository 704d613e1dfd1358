"""What a person sees of formatted text. Each format finds the ``Look``, and the rest is decided here."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..grid import STRUCK, UNREADABLE

_RAISED = str.maketrans("0123456789abcdefgh-−.", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰ⁻⁻·", ",;()[] ")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MARKS = re.compile(r"[-−.\da-h,;()\[\] *†‡§¶]{1,12}")
# The Symbol font has digits and most punctuation at their ASCII places, and Greek for Latin letters.
_SYMBOL = {ord(same): same for same in " !#%&()+,./0123456789:;<=>?[]_{|}"} | {
    0x2A: "*", 0x2D: "−", 0x7E: "~", 0xA3: "≤", 0xB1: "±", 0xB3: "≥", 0xB4: "×", 0xBE: "—", 0xD7: "·",
    0x61: "α", 0x62: "β", 0x63: "χ", 0x44: "Δ", 0x6D: "μ", 0x74: "τ",
}  # fmt: skip


@dataclass(frozen=True)
class Look:
    """``shift`` is positive for raised text, and negative for lowered."""

    shift: int = 0
    is_struck: bool = False
    is_unseen: bool = False
    font: str | None = None

    @property
    def is_plain(self) -> bool:
        return not (self.shift or self.is_struck or self.is_unseen or self.font == "Symbol")


def symbol(code: int, font: str | None) -> str:
    if font == "Symbol" and (0xFF < code < 0xF000 or chr(code).isspace()):
        return chr(code)  # no character of that font, so it is shown from another
    return _SYMBOL.get(code & 0xFF, UNREADABLE) if font == "Symbol" else UNREADABLE


def shifted(text: str, shift: int) -> str:
    """A footnote mark must not become a further digit: 12¹ is not 121."""
    if shift > 0 and _MARKS.fullmatch(text):
        return text.translate(_RAISED)
    if shift > 0:
        return re.sub(r"\d", lambda digit: digit[0].translate(_RAISED), text)
    return text.translate(_LOWERED) if shift else text


def seen(text: str, look: Look) -> str:
    if look.is_plain:
        return text
    if look.is_unseen:
        return ""
    if look.font == "Symbol":
        text = "".join(symbol(ord(letter), look.font) for letter in text)
    text = shifted(text, look.shift)
    return re.sub(r"\S", rf"\g<0>{STRUCK}", text) if look.is_struck else text
