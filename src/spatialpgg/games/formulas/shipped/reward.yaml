# Public goods, with cooperators R who reward every other contributor at a cost to themselves.
# After Szolnoki and Perc, EPL 92, 38003.
parameters: {r: 3.5, benefit: 0.3, cost: 0.02}
payoff:
  D: r * (C + R) / G
  C: r * (C + R + 1) / G - 1 + benefit * R / (G - 1)
  R: r * (C + R + 1) / G - 1 + (benefit * R - cost * (C + R)) / (G - 1)
