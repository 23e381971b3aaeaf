# Public goods, with cooperators O who always pay into a pool. It fines the defectors of any group with an O.
# After Szolnoki, Szabó and Perc, Phys. Rev. E 83, 036101.
parameters: {r: 3.5, fine: 0.5, cost: 0.1}
payoff:
  D: r * (C + O) / G - (fine if O > 0 else 0)
  C: r * (C + O + 1) / G - 1
  O: r * (C + O + 1) / G - 1 - cost
