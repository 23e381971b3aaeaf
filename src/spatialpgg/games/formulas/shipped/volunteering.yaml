# Public goods, with loners L who stay out of the pot and get sigma. So does a player who is left alone.
# The payoffs in a group follow Szabó and Hauert, Phys. Rev. Lett. 89, 118101, but this is not their model. There a player
# has only its own group, and pays 0.1 for changing strategy. The study `loners` has both.
parameters: {r: 3, sigma: 1}
payoff:
  D: r * C / (C + D + 1) if C + D > 0 else sigma
  C: r * (C + 1) / (C + D + 1) - 1 if C + D > 0 else sigma
  L: sigma
