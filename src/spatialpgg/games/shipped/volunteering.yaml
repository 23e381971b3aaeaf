# Public goods, with loners L who stay out of the pot and get sigma. So does a player who is left alone.
# After Szabó and Hauert, Phys. Rev. Lett. 89, 118101.
parameters: {r: 3, sigma: 1}
payoff:
  D: r * C / (C + D + 1) if C + D > 0 else sigma
  C: r * (C + 1) / (C + D + 1) - 1 if C + D > 0 else sigma
  L: sigma
