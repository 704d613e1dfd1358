"""One kernel a visitor: how it starts, and when it ends."""

from __future__ import annotations

import os
import sys
import time
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_core.utils import ensure_async
from jupyter_server._tz import utcnow
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Float

_LONGEST_SOCKET_FOLDER = 50  # a socket's whole path must stay within about 104 bytes


def transport_for(folder: str) -> str:
    """Unlike TCP ports, sockets in a private folder are closed to the machine's other users."""
    return "ipc" if os.name == "posix" and len(folder) < _LONGEST_SOCKET_FOLDER else "tcp"


class OwnPython(KernelSpecManager):
    """This very interpreter, whichever kernels the user has registered under the name python3."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(
            argv=[
                sys.executable,
                "-P",
                "-m",
                "ipykernel_launcher",
                "-f",
                "{connection_file}",
                "--HistoryManager.enabled=False",
            ],
            env={"OPENBLAS_NUM_THREADS": "1"},  # the arrays are small, and visitors share the cores
            display_name="Python",
            language="python",
        )

    def get_all_specs(self) -> dict[str, Any]:
        return {"python3": {"resource_dir": "", "spec": self.get_kernel_spec("python3").to_dict()}}


class VisitorKernels(AsyncMappingKernelManager):
    """Ends kernels that died, sit idle, or whose page went away without saying so."""

    idle_seconds = Float(3600).tag(config=True)
    # Long enough for a slow page to connect, and for a dropped connection to come back.
    abandoned_seconds = Float(120).tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._last_connected: dict[str, float] = {}

    def visitors(self) -> int:
        waiting = sum(task.done() for pool in self._heated.values() for task in pool)
        return len(self) - waiting

    def welcome(self, page: str) -> bool:
        """Whether a preheated kernel is ready for this page. Its idle time starts with its visitor."""
        pool = self._heated.get(page)
        if not pool or not pool[0].done():
            return False
        kernel: Any = self._kernels[pool[0].result()["kernel_id"]]
        kernel.last_activity = utcnow()
        return True

    @property
    def _heated(self) -> dict[str, list[Any]]:
        return getattr(self, "_pools", {})  # Voilà's subclass keeps its preheated kernels there

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        # Voilà's subclass keeps waiting preheated kernels from getting here.
        kernel: Any = self._kernels.get(kernel_id)
        if kernel is None or kernel.shutting_down:
            return
        if not kernel.trait_has_value("last_activity"):  # still starting
            return
        now = time.monotonic()
        self._last_connected = {
            key: seen for key, seen in self._last_connected.items() if key in self._kernels
        }
        if self._kernel_connections.get(kernel_id) or kernel_id not in self._last_connected:
            self._last_connected[kernel_id] = now
        idle = (utcnow() - kernel.last_activity).total_seconds() > self.idle_seconds
        abandoned = now - self._last_connected[kernel_id] > self.abandoned_seconds
        if idle or abandoned or not await ensure_async(kernel.is_alive()):
            await ensure_async(self.shutdown_kernel(kernel_id, now=True))

    async def end_all(self) -> None:
        """Stop heating, and kill every kernel; none holds anything to save."""
        for pool in self._heated.values():
            while pool:
                pool.pop().cancel()
        await ensure_async(self.shutdown_all(now=True))
