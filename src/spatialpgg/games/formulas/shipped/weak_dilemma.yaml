# The prisoner's dilemma with the temptation b as its one parameter. Each player also plays against itself.
# After Nowak and May, Nature 359, 826, and Szabó and Tőke, Phys. Rev. E 58, 69.
parameters: {b: 1.4}
groups: own
payoff:
  D: b * C
  C: C + 1
