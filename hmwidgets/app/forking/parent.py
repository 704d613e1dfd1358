"""The warm process. It is told a connection file's path, forks a kernel for it, and answers with its pid.

It never opens that file, so it holds no key; nor does a token or a visitor's table ever reach it.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import traceback
from typing import NoReturn

import ipywidgets
import numpy as np
from ipykernel.kernelapp import IPKernelApp

from ...widgets.dashboard.page import Dashboard
from ...widgets.explorers.listing import EXPLORERS
from .. import KERNEL_OPTIONS, pages  # noqa: F401 - for the kernels


def _end_with_the_server(lifeline: int) -> None:
    os.read(lifeline, 1)  # only the server holds the other end, and it never writes
    os._exit(1)


def _become_kernel(connection_file: str, lifeline: int) -> NoReturn:
    try:
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        nothing = os.open(os.devnull, os.O_RDWR)
        for channel in (0, 1):  # to the server
            os.dup2(nothing, channel)
        np.random.seed()  # Python's own generator is seeded anew by the fork
        threading.Thread(target=_end_with_the_server, args=[lifeline], daemon=True).start()
        kernel = IPKernelApp.instance()
        kernel.initialize(["-f", connection_file, *KERNEL_OPTIONS])
        ipywidgets.register_comm_target()  # on import it had found no kernel to do so with
        kernel.start()
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _warm_up() -> None:
    """What the first use would load or compile is then shared too."""
    sys.modules["debugpy"] = None  # type: ignore[assignment] # no visitor can debug, and it is large
    import ipykernel.debugger  # noqa: F401

    from ...data import content  # noqa: F401
    from ...report import exports, results  # noqa: F401

    list(EXPLORERS.values())  # which imports them all
    Dashboard(_in_app=True).close()
    gc.collect()
    gc.freeze()  # a collection would write to every shared page


def main(lifeline: int) -> None:
    _warm_up()
    if len(os.listdir("/proc/self/task")) > 1:  # another thread's locks would stay locked in a fork
        print("unsafe", flush=True)
        return
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    print("ready", flush=True)
    while connection_file := sys.stdin.readline().removesuffix("\n"):
        if (pid := os.fork()) == 0:
            _become_kernel(connection_file, lifeline)
        print(pid, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
