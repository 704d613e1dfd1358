"""The parts of a report, whatever it is written as. All text in them is plain."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..markup import Content
from ..pictures.scene import Picture
from ..progress import Progress
from ..tables import Table
from ..words.verdict import Verdict


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    look: str = ""  # or "small", "warning"


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]
    look: str = ""  # or "notes", "references"


@dataclass(frozen=True)
class Figure:
    picture: Callable[[], Picture]
    description: str  # for those who cannot see it


@dataclass(frozen=True)
class Drawn:
    """A picture that HTML draws best as markup, with the blocks that say the same anywhere else."""

    markup: Callable[[], Content]
    otherwise: Sequence[Block]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Glossary:
    """Stands for the terms that the blocks before it have used."""


@dataclass(frozen=True)
class NewPage:
    pass


Block: TypeAlias = (
    "Heading | Paragraph | Items | Table | Verdict | Figure | Drawn | Code | Glossary | NewPage | None"
)


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    author: str = ""


def with_progress(blocks: Sequence[Block], progress: Progress) -> Iterator[Block]:
    """It reports at each picture and table, which are what takes the time."""
    for done, block in enumerate(blocks):
        if isinstance(block, Figure | Drawn | Table):
            progress(done / len(blocks))
        yield block
    progress(1)
