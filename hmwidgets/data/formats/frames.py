"""pandas DataFrames, and Stata's files by way of them."""

from __future__ import annotations

import io
import warnings
from typing import Any

from ..source import MAX_CELLS, Source, check_rows, check_shape
from .grid import from_lines
from .sheets import cell_text


def from_dataframe(frame: Any) -> Source:
    check_shape(*frame.shape)
    check_rows(len(frame))
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=frame.index.name or "Label", allow_duplicates=True)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return from_lines([header, *([cell_text(value) for value in row] for row in cells)])


def read_stata(content: bytes) -> Source:
    import pandas as pd

    with warnings.catch_warnings(), pd.read_stata(io.BytesIO(content), iterator=True) as reader:
        warnings.simplefilter("ignore")  # about encodings and labels that the file itself gets wrong
        width = len(reader.variable_labels())
        check_shape(1, width)
        frame = reader.read(MAX_CELLS // width + 1)
    # Stata stores 0.74 in single precision, which would read as 0.7400000095.
    singles = frame.select_dtypes("float32").columns
    frame[singles] = frame[singles].astype(str).astype(float)
    return from_dataframe(frame)
