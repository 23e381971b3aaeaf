"""The confidence interval of a share, such as that of the seeds in which the cooperators survive."""

from scipy.special import ndtri

CONFIDENCE = 0.95


def wilson(count: int, trials: int) -> tuple[float, float]:
    """Return Wilson's score interval. scipy.stats has it too, but importing that would add a second to every job."""
    z = float(ndtri((1 + CONFIDENCE) / 2))
    centre = count + z**2 / 2
    half_width = z * (count * (trials - count) / trials + z**2 / 4) ** 0.5
    low = (centre - half_width) / (trials + z**2) if count > 0 else 0.0
    high = (centre + half_width) / (trials + z**2) if count < trials else 1.0
    return low, high
