# The paper at its own scale, L from 200 to 7000 and up to 10^7 rounds. It needs a cluster: see docs/cluster.md.
name: full
checkpoint_seconds: 600 # a large lattice is slow to write, and many jobs share the file system

products:
  - name: figure1
    kind: phase_diagram
    caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions.
    scan:
      axis: r
      range: [1, 6]
      stages:
        - {size: 200, rounds: 3e4, seeds: 1, step: 0.17} # 32 values, one for each lane
        - {size: 200, rounds: 3e4, seeds: 2, step: 0.02}
        - {size: 400, rounds: 1e5, seeds: 4, step: 0.002}
      error: 0.002
      most_rounds: 1e6 # only for columns that miss the error while their runs still drift
    stepped: delta
    panels:
      - {alpha: 0.1, delta: [0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 2]}
      - {alpha: 0.5, delta: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.5, 2, 3, 4, 5, 6, 6.4, 7]}
      - {alpha: 1, delta: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}
      - {alpha: 2, delta: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}

  # Relaxation is slowest at a continuous line, and where the mixed phase narrows. A few columns show how far the
  # lines of figure 1 move on a larger lattice with ten times the rounds.
  - name: long_runs
    kind: phase_diagram
    caption: Columns of figure 1b again, with more sites and up to ten million rounds.
    table: long_runs
    scan:
      axis: r
      range: [1, 6]
      stages:
        - {size: 200, rounds: 3e4, seeds: 1, step: 0.17}
        - {size: 200, rounds: 3e4, seeds: 2, step: 0.02}
        - {size: 400, rounds: 1e5, seeds: 2, step: 0.002}
        - {size: 600, rounds: 1e6, seeds: 4, step: 0.0005}
      error: 0.0005
      most_rounds: 1e7
    stepped: delta
    panels:
      - {alpha: 0.5, delta: [0, 0.4, 0.8, 1.2, 2]}

  # Figures 2 to 4 are pictures of small lattices, so they keep their sizes. More seeds sharpen their odds.
  - name: figure2
    kind: snapshots
    caption: A rough interface under adaptive and under steady punishment.
    r: 2.8
    alpha: 1
    delta: 7.4
    size: 62
    start: rough
    rows:
      - {punishment: adaptive, snapshots: [1, 3, 10, 500], rounds: 30000, seeds: 100}
      - {punishment: steady, snapshots: [2, 5, 10, 20], rounds: 30000, seeds: 100}

  - name: figure3
    kind: snapshots
    caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
    r: 1.7
    alpha: 0.5
    delta: 5
    size: 240
    start: layers
    rows:
      - {punishment: adaptive, snapshots: [0, 500, 1000, 1800], rounds: 6000, seeds: 100}
      - {punishment: steady, snapshots: [0, 500, 1000, 1800], rounds: 1800, seeds: 100}

  - name: figure4
    kind: snapshots
    caption: A random start where cooperation pays, under adaptive and under steady punishment.
    r: 4.5
    alpha: 2
    delta: 1.8
    size: 240
    start: random
    rows:
      - {punishment: adaptive, snapshots: [0, 100, 2000, 6000], rounds: 10000, seeds: 100}
      - {punishment: steady, snapshots: [0, 10, 200, 6000], rounds: 6000, seeds: 100}

  # Figure 3 needs a prepared start, since on a small lattice a strategy dies out before the cycle can form. Whether it
  # forms from a random start is a matter of rare survivors, so of size.
  - name: large_lattice
    kind: snapshots
    caption: The parameters of figure 3 under steady punishment, from a random start on the largest lattice.
    r: 1.7
    alpha: 0.5
    delta: 5
    size: 7000
    start: random
    rows:
      - {punishment: steady, snapshots: [30, 300, 3000, 20000], rounds: 20000, seeds: 4}
