"""The boxes in which the user names the question."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ...core.topic import NAMES, Topic
from ...report.markup import Content
from ..kit.state.store import Store
from ..kit.views.controls import Controls, row

_EXAMPLES = {
    "title": "of the report",
    "treatment": "such as aspirin",
    "control": "such as placebo",
    "author": "who signs it",
}


def naming(controls: Controls, store: Store, topic: Topic, names: Iterable[str] = NAMES) -> Content:
    title, *others = (
        controls.text(
            f"name:{name}",
            name.capitalize(),
            getattr(topic, name),
            partial(store.name, name),
            _EXAMPLES.get(name, "such as death"),
        )
        for name in names
    )
    return title, row(others)
