# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: peer_punishment_phases
palette: paper
reading: once/second_round
seed: 1
products:
- name: peer_punishment
  kind: phase_diagram
  caption: ''
  engine: lanes
  game:
    parameters: {cost: 0.1, fine: 0.4, r: 3.5}
    groups: all
    payoff: {D: r * (C + P) / G - fine * P / (G - 1), C: r * (C + P + 1) / G - 1, P: r * (C + P + 1) / G - 1 - cost * D /
        (G - 1)}
  lattice: square
  rounds: 3400
  rule: fermi
  stepped: cost
  table: boundaries
  target: figures
  panels:
  - cost: [0.05, 0.2, 0.4, 0.6, 0.8, 1.0]
    r: [3.8]
  scan:
    axis: fine
    error: 0.02
    most_rounds: 0
    range: [0.0, 1.0]
    stages:
    - {rounds: 3400, seeds: 1, size: 48, step: 0.034}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.0067}
    - {rounds: 3400, seeds: 4, size: 64, step: 0.002}
