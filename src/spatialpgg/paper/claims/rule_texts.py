"""The general rules of `verdicts`, in the words that stand beside a verdict. A claim's own rule builds on them."""

from spatialpgg.analysis.agreement import FAR, NEAR, USEFUL_SHARE
from spatialpgg.paper.claims.verdicts import FEWEST_SEEDS

NUMBER = (
    f"It agrees if ours is within half the paper's last digit plus {NEAR} standard errors, and our error is at most "
    f"that digit or {USEFUL_SHARE:.0%} of the number. It differs if ours is beyond half that digit plus {FAR} errors."
)
INTERVAL = f"Of our interval, the point nearest to the paper's number counts. {NUMBER}"
SIGN = f"A difference or a rate counts once it is {FAR} standard errors from zero."
OUTCOME = (
    f"An ending counts if, in at least {FEWEST_SEEDS} runs, the 95% interval of its frequency lies above one half, "
    "and is refuted if it lies below."
)
PARTS = "The claim agrees if every part does, and differs if one part does."
CHOICES = "A verdict must be the same for every choice of ours."
