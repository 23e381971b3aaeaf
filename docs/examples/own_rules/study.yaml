# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: own_rules
palette: colorblind
reading: once/second_round
seed: 1
products:
- name: activity
  kind: snapshots
  alpha: 0.5
  caption: ''
  delta: 0.3
  engine: compiled
  game: inputs/rules-385dfda76c9f86a86559d73a4e788ad8.py
  lattice: square
  mutation: 0.0
  noise: 0.5
  r: 3.8
  rule: fermi
  size: 100
  start: slab
  target: figures
  trait: activity
  rows:
  - rounds: 1001
    seeds: 1
    snapshots: [11, 101, 1001]
- name: punishment
  kind: phase_diagram
  caption: ''
  engine: compiled
  game: inputs/rules-385dfda76c9f86a86559d73a4e788ad8.py
  lattice: square
  rule: fermi
  stepped: delta
  table: boundaries
  target: figures
  panels:
  - alpha: [0.5]
    delta: [0.1, 0.4, 1.0]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.5, 6.0]
    stages:
    - {rounds: 1100, seeds: 1, size: 32, step: 0.25}
    - {rounds: 2200, seeds: 4, size: 40, step: 0.04}
- name: reward
  kind: phase_diagram
  caption: ''
  compared_with: punishment
  engine: compiled
  game: inputs/rules-5cf2f6c5d9dbde066559d73a4e788ad8.py
  lattice: square
  rule: fermi
  stepped: delta
  table: reward
  target: figures
  panels:
  - alpha: [0.5]
    delta: [0.1, 0.4, 1.0]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.5, 6.0]
    stages:
    - {rounds: 1100, seeds: 1, size: 32, step: 0.25}
    - {rounds: 2200, seeds: 4, size: 40, step: 0.04}
- name: learning
  kind: curves
  against: time
  caption: ''
  game: inputs/rules-bf9de5c3cdc3b938dfa3da600d3aa1a7.py
  rounds: 20000
  scale: log
  seeds: 4
  target: figures
  b: [1.02, 1.1, 1.3]
  observable: [rho_C, mean_earned]
  size: [50]
