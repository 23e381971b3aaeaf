"""The ranges that we take as reasonable, where the paper's words give no number. Claims and their charts share them."""

# What the paper may mean by "negligible" and "only".
SMALL_SHARES = (0.01, 0.02, 0.05, 0.1)

# Where a domain's border may end, in steps from a defector.
# A defeat raises π up to 2 steps away, and imitation carries it on.
BORDERS = (3, 4, 5, 6, 7, 8)
