"""What one launch does with one lattice. `Task` in cuda/rounds.cuh has the same fields, and says what they mean."""

import numpy as np

MOST_EXTINCTIONS = 9  # of eight strategies, and the round from which nothing can change
GOES_ON, HAS_FROZEN, HAS_OVERFLOWED = range(3)  # the outcomes

ADDRESS = np.int64  # on the card

TASK = np.dtype(
    [
        ("lattice", ADDRESS),
        ("prices", ADDRESS),
        ("seed", np.uint64),
        ("begun", np.int64),
        ("until", np.int64),
        ("is_counted", ADDRESS),
        ("counts", ADDRESS),
        ("columns", ADDRESS),
        ("scratch", ADDRESS),
        ("outcome", np.int64),
        ("censuses", np.int64),
        ("extinct", np.int64, MOST_EXTINCTIONS),
    ]
)
