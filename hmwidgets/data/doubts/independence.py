"""Whether the rows are separate trials."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..effects.arms import Effect
from ..effects.scan import Scan


def warn_of_pooled_row(scan: Scan, effects: Mapping[str, Effect]) -> None:
    """A summary row under an unknown name would count every patient twice."""
    if len(effects) < 3:
        return
    name = min(effects, key=lambda key: effects[key].se)
    row, others = effects[name], [effect for key, effect in effects.items() if key != name]
    weights = np.array([(row.se / other.se) ** 2 for other in others])
    if abs(weights.sum() - 1) > 0.15:
        return
    pooled = np.average([other.estimate for other in others], weights=weights)
    if abs(pooled - row.estimate) / row.se < 0.1 + min(row.rounding, 0.2):
        scan.notes.append(
            f"Check {name}: its result is that of all other rows pooled. "
            "If it is their summary and no trial of its own, remove it."
        )
