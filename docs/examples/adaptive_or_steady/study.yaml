# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: adaptive_or_steady
palette: colorblind
reading: once/second_round
seed: 1
products:
- name: adaptive
  kind: phase_diagram
  caption: ''
  engine: lanes
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: boundaries
  target: figures
  panels:
  - alpha: [0.5]
    delta: [0.1, 0.2, 0.4, 0.6, 1.0, 2.0, 4.0]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 6800, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.033}
    - {rounds: 6800, seeds: 4, size: 64, step: 0.01}
- name: steady
  kind: phase_diagram
  caption: ''
  compared_with: adaptive
  engine: lanes
  punishment: steady
  reading: once/second_round
  rounds: 3400
  stepped: delta
  table: steady
  target: figures
  panels:
  - alpha: [0.5]
    delta: [0.1, 0.2, 0.4, 0.6, 1.0, 2.0, 4.0]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 3400, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.033}
    - {rounds: 3400, seeds: 4, size: 64, step: 0.01}
- name: curves
  kind: curves
  against: r
  caption: ''
  rounds: 5000
  scale: linear
  seeds: 4
  target: figures
  alpha: [0.5]
  delta: [0.3, 1.0]
  observable: [rho_c, rho_punishers]
  punishment: [adaptive, steady]
  r: [2.0, 2.2, 2.4, 2.6, 2.8, 3.0, 3.2, 3.4, 3.6, 3.8, 4.0, 4.2, 4.4, 4.6, 4.8, 5.0]
  size: [64]
  start: [slab]
