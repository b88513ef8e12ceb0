"""The samplers' working memory: the generator's state, and rows for unfinished variates."""

from typing import Any

import numpy as np

from wearout.sim._arrays import Words
from wearout.sim.compiling._vectors import LANES

MOST_DRAWN = 2048
"""Variates in one call of a sampler."""

ROW_LENGTH = MOST_DRAWN + 3 * LANES
"""The room that a sampler needs for them, as it fills whole vectors."""

# The rows. POSITIONS holds 0, 1, 2, …
SHAPES, CANDIDATES, TESTS, RETRIES, RETRIED, QUOTIENTS, TWOS, POSITIONS = range(8)

SCRATCH = np.dtype([("rows", "f8", (POSITIONS + 1, ROW_LENGTH)), ("random", "u8", (4, LANES))], align=True)
Scratch = Any

_POSITIONS = np.arange(float(ROW_LENGTH))


def start_stream(scratch: Scratch, stream: Words) -> Scratch:
    """Ready a record of ``SCRATCH`` to draw from one of the ``streams``."""
    scratch["random"], scratch["rows"][POSITIONS] = stream, _POSITIONS
    return scratch
