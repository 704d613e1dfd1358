"""The buttons that settle a doubt or answer a question, each with one click."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ....core.doubts import Doubt, Offer, key_of
from ....data.reading import offers_for
from ....report.markup import Html
from ....report.words import sentences
from ..state.store import Store
from .controls import Controls, row


def offer_buttons(controls: Controls, store: Store, offers: Iterable[Offer], name: str) -> list[Html]:
    return [
        controls.button(f"answer/{name}/{offer.label}", offer.label, partial(store.take, offer))
        for offer in offers
    ]


def answers(controls: Controls, store: Store, doubt: Doubt) -> Html:
    offers = offers_for(doubt, store.latest, store.reading)
    buttons = offer_buttons(controls, store, offers, doubt.kind)
    if doubt.kind != "benefit" or not offers:  # the two directions are a whole answer, and neither may lead
        label = sentences.confirmation(doubt, store.latest)
        buttons.append(controls.button(f"answer/{key_of(doubt)}", label, partial(store.confirm, doubt)))
    return row(buttons)
