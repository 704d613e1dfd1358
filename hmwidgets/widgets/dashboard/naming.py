"""The boxes in which the user names the question."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ...core.topic import NAMES, Topic
from ...report.markup import Html
from ..kit.state.store import Store
from ..kit.views.controls import Controls, fold, row

_EXAMPLES = {"title": "of the report", "treatment": "such as aspirin", "control": "such as placebo"}


def naming(controls: Controls, store: Store, topic: Topic, names: Iterable[str] = NAMES) -> Html:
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
    return fold("Name the question, for the verdict and the report", title, row(others))
