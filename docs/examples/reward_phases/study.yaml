# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: reward_phases
palette: paper
reading: once/second_round
seed: 1
products:
- name: reward
  kind: phase_diagram
  caption: ''
  engine: lanes
  game:
    parameters: {benefit: 0.3, cost: 0.02, r: 3.5}
    groups: all
    payoff: {D: r * (C + R) / G, C: r * (C + R + 1) / G - 1 + benefit * R / (G - 1), R: r * (C + R + 1) / G - 1 + (benefit
        * R - cost * (C + R)) / (G - 1)}
  lattice: square
  rounds: 3400
  rule: fermi
  stepped: cost
  table: boundaries
  target: figures
  panels:
  - cost: [0.01, 0.04, 0.08, 0.12, 0.16, 0.2]
    r: [3.5]
  scan:
    axis: benefit
    error: 0.02
    most_rounds: 0
    range: [0.0, 1.2]
    stages:
    - {rounds: 3400, seeds: 1, size: 48, step: 0.041}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.008}
    - {rounds: 3400, seeds: 4, size: 64, step: 0.0024}
