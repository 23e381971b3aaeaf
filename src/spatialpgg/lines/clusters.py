"""The number of a minority's clusters, which keeps to a power law for longer than its share does."""

import numpy as np

FULLEST = 0.99  # a share above this says nothing more


def clusters_behind(share: np.ndarray) -> np.ndarray:
    """Return -ln(1 - share): the area that clusters at random places need in all, to cover this share.

    Near a line it equals the share. Further in the clusters overlap, and the share flattens while this does not.
    """
    return -np.log1p(-np.minimum(share, FULLEST))
