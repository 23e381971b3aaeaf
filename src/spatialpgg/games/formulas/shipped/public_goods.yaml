# Each cooperator pays 1 into the pot of each of its groups. The pot, times r, is shared by all members.
# After Szolnoki, Perc and Szabó, Phys. Rev. E 80, 056109.
parameters: {r: 4}
payoff:
  D: r * C / G
  C: r * (C + 1) / G - 1
