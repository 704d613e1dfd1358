"""The server's side of forking: it keeps one warm process going, and asks it for kernels."""

from __future__ import annotations

import asyncio
import contextlib
import os
import subprocess
import sys
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Instance

from .. import KERNEL_ENVIRONMENT

_PATIENCE_SECONDS = 120


class WarmProcess:
    """Only Linux forks safely: macOS's system libraries do not survive it, and Windows cannot."""

    def __init__(self, *, wanted: bool) -> None:
        self._is_usable = wanted and sys.platform == "linux"
        self._process: asyncio.subprocess.Process | None = None
        self._is_ready = False
        self._turn = asyncio.Lock()
        self._lifeline = os.pipe()  # kernels outlive this process, and end when the pipe does

    async def start(self) -> None:
        if self._is_usable and self._process is None:
            lifeline = self._lifeline[0]
            self._is_ready = False
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", f"{__package__}.parent", str(lifeline)),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=[lifeline],
                env=os.environ | KERNEL_ENVIRONMENT,
                start_new_session=True,  # Ctrl-C is the server's business
            )

    async def _ask(self, connection_file: str) -> int | None:
        await self.start()
        assert self._process is not None
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        if not self._is_ready:
            greeting = await answers.readline()
            self._is_ready = greeting == b"ready\n"
            self._is_usable &= greeting != b"unsafe\n"
        if not self._is_ready:
            return None
        requests.write(os.fsencode(connection_file) + b"\n")
        answer = await answers.readline()
        return int(answer) if answer else None

    async def fork(self, connection_file: str) -> int | None:
        """The new kernel's pid, or None if it must be started in the usual way."""
        async with self._turn:
            for _ in range(2):  # a dead process is replaced
                with contextlib.suppress(OSError, TimeoutError, ValueError):
                    if self._is_usable and (
                        pid := await asyncio.wait_for(self._ask(connection_file), _PATIENCE_SECONDS)
                    ):
                        return pid
                await self._stop()
        return None

    async def close(self) -> None:
        self._is_usable = False
        await self._stop()

    async def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            assert process.stdin is not None
            process.stdin.close()
            await process.wait()


class _Forked:
    """What Jupyter uses of a ``Popen``, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)  # which is not fooled when a pid is used again

    def poll(self) -> int | None:
        with contextlib.suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    def wait(self) -> int:
        return 0  # Jupyter calls it only once the process has ended

    def send_signal(self, number: int) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)


class ForkProvisioner(LocalProvisioner):
    warm = Instance(WarmProcess)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        pid = await self.warm.fork(cmd[cmd.index("-f") + 1])
        if pid is None:
            return await super().launch_kernel(cmd, **kwargs)
        self.process, self.pid = _Forked(pid), pid  # type: ignore[assignment]
        return self.connection_info
