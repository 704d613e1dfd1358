"""The kernel of a served page. It does not say that it is busy before it answers a widget."""

from __future__ import annotations

from typing import Any

from ipykernel.ipkernel import IPythonKernel


class QuietKernel(IPythonKernel):
    def _publish_status(self, status: str, channel: str, parent: Any = None) -> None:
        """No page shows it, and passing it on takes the cores from the step. The browser needs "idle"."""
        if status != "busy" or (parent or self.get_parent(channel)).get("msg_type") != "comm_msg":
            super()._publish_status(status, channel, parent)
