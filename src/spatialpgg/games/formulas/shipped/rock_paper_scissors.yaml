# Played with each neighbour: paper P beats rock R, scissors S beat paper, and rock beats scissors.
parameters: {win: 1, loss: 1}
groups: own
payoff:
  R: win * S - loss * P
  P: win * R - loss * S
  S: win * P - loss * R
