# Public goods, with cooperators P who fine every defector at a cost to themselves.
# After Helbing et al., PLoS Comput. Biol. 6, e1000758, without their punishing defectors.
parameters: {r: 3.5, fine: 0.4, cost: 0.1}
payoff:
  D: r * (C + P) / G - fine * P / (G - 1)
  C: r * (C + P + 1) / G - 1
  P: r * (C + P + 1) / G - 1 - cost * D / (G - 1)
