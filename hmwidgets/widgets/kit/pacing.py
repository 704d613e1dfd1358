"""While a slider moves, what is on screen comes first. The rest follows when the hand rests."""

from __future__ import annotations

import asyncio
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from .courier import together

_REST_SECONDS = 0.4
Work = Callable[[], None]


class Pacing:
    def __init__(self) -> None:
        self.is_sliding, self._last_step = False, -math.inf
        self._next: dict[Work, None] = {}  # ordered sets
        self._later: dict[Work, None] = {}
        self._timer: asyncio.TimerHandle | None = None

    @contextmanager
    def step(self) -> Iterator[None]:
        self.is_sliding = True
        try:
            with together():
                yield
        finally:
            self.is_sliding = False
            _do(self._next)
            self._last_step = time.monotonic()
            if self._timer is not None:
                self._timer.cancel()
            with suppress(RuntimeError):  # without an event loop, nothing is off screen
                self._timer = asyncio.get_running_loop().call_later(_REST_SECONDS, self.catch_up)

    def after_step(self, work: Work) -> None:
        """A single step has it done straight after; a run of steps, when it ends."""
        if not self.is_sliding:
            work()
        elif time.monotonic() - self._last_step < _REST_SECONDS:
            self.put_off(work)
        else:
            self._next[work] = None

    def put_off(self, work: Work) -> None:
        self._later[work] = None

    def catch_up(self) -> None:
        with together():
            _do(self._later)


def _do(waiting: dict[Work, None]) -> None:
    while waiting:
        del waiting[work := next(iter(waiting))]
        work()


PACING = Pacing()  # a kernel answers one message at a time
