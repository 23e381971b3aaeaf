# The paper's four figures, on a laptop. README.md in this folder explains every key.
name: paper

products:
  - name: figure1
    kind: phase_diagram
    caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions.
    scan:
      axis: r
      range: [1, 6]
      stages:
        - {size: 48, rounds: 10200, seeds: 1, step: 0.17} # 32 values, one for each lane
        - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
        - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
      error: 0.02
      most_rounds: 13600
    stepped: delta
    panels:
      - {alpha: 0.1, delta: [0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 2]}
      - {alpha: 0.5, delta: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.5, 2, 3, 4, 5, 6, 6.4, 7]}
      - {alpha: 1, delta: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}
      - {alpha: 2, delta: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}

  - name: figure2
    kind: snapshots
    caption: A rough interface under adaptive and under steady punishment.
    r: 2.8
    alpha: 1
    delta: 7.4
    size: 62
    start: rough
    rows:
      - {punishment: adaptive, snapshots: [1, 3, 10, 500], rounds: 30000}
      - {punishment: steady, snapshots: [2, 5, 10, 20], rounds: 30000}

  - name: figure3
    kind: snapshots
    caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
    r: 1.7
    alpha: 0.5
    delta: 5
    size: 240
    start: layers
    rows:
      - {punishment: adaptive, snapshots: [0, 500, 1000, 1800], rounds: 6000, seeds: 10}
      - {punishment: steady, snapshots: [0, 500, 1000, 1800], rounds: 1800, seeds: 10}

  - name: figure4
    kind: snapshots
    caption: A random start where cooperation pays, under adaptive and under steady punishment.
    r: 4.5
    alpha: 2
    delta: 1.8
    size: 240
    start: random
    rows:
      - {punishment: adaptive, snapshots: [0, 100, 2000, 6000], rounds: 10000, seeds: 20}
      - {punishment: steady, snapshots: [0, 10, 200, 6000], rounds: 6000, seeds: 6}
