"""The paper's model: cooperators punish harder when they see a defector spread, and relax again with time."""

strategies = ["D", "C"]
parameters = {"r": 3.8, "alpha": 0.5, "delta": 0.3}
traits = {"activity": 0, "witness": 0}  # the paper's π, which is 0 for a defector; and a mark within one step
D, C = 0, 1


def payoff(world, site):
    total = 0.0
    for centre in world.group(site):
        group, cooperators, activity = world.group(centre), 0, 0
        for member in group:
            cooperators += world.strategy[member]
            activity += world.activity[member]
        fine = world.delta / (len(group) - 1)
        total += world.r * cooperators / len(group)
        if world.strategy[site] == C:
            total -= 1 + (len(group) - cooperators) * world.activity[site] * world.alpha * fine
        else:
            total -= activity * fine
    return total


def alike(world, learner, model):
    return world.strategy[learner] == world.strategy[model] and world.activity[learner] == world.activity[model]


def imitate(world, learner, model):
    before = world.strategy[learner]
    world.strategy[learner] = world.strategy[model]
    world.activity[learner] = world.activity[model] if before == C else 0  # a convert starts with none
    if before == C and world.strategy[learner] == D:
        for centre in world.group(learner):
            for member in world.group(centre):
                world.witness[member] = world.strategy[member] == C
        for centre in world.group(learner):  # a witness in several of these groups is raised only once
            for member in world.group(centre):
                world.activity[member] += world.witness[member]
                world.witness[member] = 0


def after_round(world):
    if world.round % 2 == 0:
        for site in range(world.sites):
            world.activity[site] = max(0, world.activity[site] - 1)


def finished(world):
    return world.strategy.min() == world.strategy.max() and world.activity.max() == 0
