"""Where the lessons and the one-cell apps are, installed or in a checkout."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path


def notebooks_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def copy_lessons(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Each lesson's new path, and whether it was copied there; a file that exists is left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    for lesson in sorted(notebooks_folder().glob("*.ipynb")):
        target = folder / lesson.name
        try:
            with target.open("xb") as file:
                file.write(lesson.read_bytes())
        except FileExistsError:
            yield target, False
        else:
            yield target, True
