# The same graph as the paper's, small. It shows that everything runs; its numbers are rough.
name: smoke

products:
  - name: figure1
    kind: phase_diagram
    scan:
      range: [1, 6]
      stages:
        - {size: 32, rounds: 400, seeds: 1, step: 0.17}
        - {size: 48, rounds: 1100, seeds: 4, step: 0.02}
      error: 0.05
      most_rounds: 2200
    panels:
      - {alpha: 0.1, delta: [0, 0.4, 2]}
      - {alpha: 0.5, delta: [0, 0.4, 2, 4]}
      - {alpha: 1, delta: [0, 2, 6]}
      - {alpha: 2, delta: [0, 3, 10]}

  - name: figure2
    kind: snapshots
    r: 2.8
    alpha: 1
    delta: 7.4
    size: 62
    start: rough
    rows:
      - {punishment: adaptive, snapshots: [1, 3, 10, 500], rounds: 5000, seeds: 3}
      - {punishment: steady, snapshots: [2, 5, 10, 20], rounds: 5000, seeds: 3}

  - name: figure3
    kind: snapshots
    r: 1.7
    alpha: 0.5
    delta: 5
    size: 60
    start: layers
    rows:
      - {punishment: adaptive, snapshots: [0, 125, 250, 450], rounds: 2000, seeds: 3}
      - {punishment: steady, snapshots: [0, 125, 250, 450], rounds: 450, seeds: 3}

  - name: figure4
    kind: snapshots
    r: 4.5
    alpha: 2
    delta: 1.8
    size: 100
    start: random
    rows:
      - {punishment: adaptive, snapshots: [0, 100, 500, 1500], rounds: 1500, seeds: 3}
      - {punishment: steady, snapshots: [0, 10, 200, 1500], rounds: 1500, seeds: 3}
