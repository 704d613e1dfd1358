"""Reading a table leaves Python's garbage collector as the user had it."""

import gc
from contextlib import suppress

import pytest

from ..common import read


@pytest.mark.parametrize("is_on", [True, False])
@pytest.mark.parametrize(
    "table", ["Trial,z\nA,2\nB,3", 'Trial,z\n"A,2\nB,3\nC,1\nD,2'], ids=["read", "refused"]
)
def test_the_collector_is_left_as_it_was(is_on, table):
    gc.enable() if is_on else gc.disable()
    try:
        with suppress(ValueError):
            read(table)
        assert gc.isenabled() == is_on
    finally:
        gc.enable()
