"""A prisoner's dilemma among players who imitate nobody. Each learns from its own payoffs, by Q-learning."""

import numpy as np

strategies = ["D", "C"]
parameters = {"b": 1.1, "rate": 0.1, "discount": 0.9, "exploration": 0.02}
traits = {"q": np.zeros((2, 2)), "earned": 0.0}  # q[what it played last, what it plays next]
D, C = 0, 1


def payoff(world, site):
    cooperators = 0
    for neighbour in world.neighbours(site):
        cooperators += world.strategy[neighbour] == C
    return cooperators * (1.0 if world.strategy[site] == C else world.b)


def update(world, site):
    q, last = world.q[site], world.strategy[site]
    if world.random() < world.exploration or q[last, C] == q[last, D]:
        move = world.integer(2)
    else:
        move = C if q[last, C] > q[last, D] else D
    world.strategy[site] = move
    world.earned[site] = payoff(world, site)
    outlook = world.earned[site] + world.discount * max(q[move, C], q[move, D])
    q[last, move] += world.rate * (outlook - q[last, move])
