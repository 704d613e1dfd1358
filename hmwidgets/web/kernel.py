"""Runs in the browser's worker, in place of a Jupyter kernel: it makes one page and carries its messages."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import Any

import comm

from . import stand_ins

Post = Callable[[str, Sequence[Any]], None]  # a message as JSON, and its buffers


def start(name: str, post: Post) -> Callable[[str, Sequence[Any]], None]:
    """Show the page of that ``name``. The result takes the messages that come back."""

    class Comm(comm.base_comm.BaseComm):
        def publish_msg(
            self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **keys: Any
        ) -> None:
            post(json.dumps({"type": msg_type, "id": self.comm_id, "data": data}), buffers or ())

    comm.create_comm = Comm
    stand_ins.install()
    from ..app.pages import served_page
    from ..widgets.kit.export.links import Addresses

    Addresses.are_static = True
    post(json.dumps({"type": "show", "id": served_page(name).model_id}), ())

    def receive(text: str, buffers: Sequence[Any]) -> None:
        message = json.loads(text)
        if target := comm.get_comm_manager().comms.get(message["id"]):
            data = {"method": "custom", "content": message["content"]}
            target.handle_msg({"content": {"data": data}, "buffers": list(buffers)})

    return receive
