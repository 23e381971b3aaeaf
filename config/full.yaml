# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# The paper's figures and claims at its own scale, L from 200 to 7000 and up to 10^7 rounds. It needs a cluster: see docs/cluster.md.
name: full
checkpoint_seconds: 600 # a large lattice is slow to write, and many jobs share the file system

products:
  - name: figure1
    kind: phase_diagram
    caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions.
    scan: &scan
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
    marks_label: quoted in the paper
    marks:
      - {r: 3.74, delta: 0}
      - {r: 5.49, delta: 0}
      - {alpha: 0.5, r: 1, delta: 6.5}
      - {alpha: 0.5, r: 2.7}
      - {alpha: 1, r: 2.48}
      - {alpha: 2, r: 3.99}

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
    <<: &rough {r: 2.8, alpha: 1, delta: 7.4, size: 62, start: rough}
    rows:
      - {punishment: adaptive, snapshots: [1, 3, 10, 500], rounds: 30000, seeds: 100}
      - {punishment: steady, snapshots: [2, 5, 10, 20], rounds: 30000, seeds: 100}

  - name: figure3
    kind: snapshots
    caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
    <<: &layers {r: 1.7, alpha: 0.5, delta: 5, size: 240, start: layers}
    rows:
      - {punishment: adaptive, snapshots: [0, 500, 1000, 1800], rounds: 6000, seeds: 100}
      - {punishment: steady, snapshots: [0, 500, 1000, 1800], rounds: 1800, seeds: 100}

  - name: figure4
    kind: snapshots
    caption: A random start where cooperation pays, under adaptive and under steady punishment.
    <<: &random {r: 4.5, alpha: 2, delta: 1.8, size: 240, start: random}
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

  # The claims, and the products that docs/claims.md names. Here all are built by default.
  - {name: claims, kind: claims}
  - {name: diagnostics, kind: diagnostics, target: claims, caption: The runs behind each line of figure 1., of: figure1}

  - name: advantage
    kind: advantage
    target: claims
    caption: Which model sustains cooperation at the lower r, from a random start and given a foothold.
    r: {from: 1, to: 5.7, step: 0.1}
    alpha: 0.1
    cases: # each is a job, so each α has cases of its own
      - <<:
          - &adaptive_fines {punishment: adaptive, delta: [0.5, 1, 2, 3, 4, 6, 8]}
          - &from_random {start: random D=0.5, size: 480, rounds: 4000, seeds: 20}
      - <<:
          - &steady_fines {punishment: steady, delta: [0.25, 0.5, 1, 2, 3, 4, 6, 8, 16]}
          - *from_random
      - <<:
          - *adaptive_fines
          - &foothold {start: layers D=0.5 P=0.5, size: [100, 200], rounds: 3e4, seeds: 8}
      - <<: [*steady_fines, *foothold]
      - {<<: [*adaptive_fines, *from_random], alpha: 0.5}
      - {<<: [*steady_fines, *from_random], alpha: 0.5}
      - {<<: [*adaptive_fines, *foothold], alpha: 0.5}
      - {<<: [*steady_fines, *foothold], alpha: 0.5}
      - {<<: [*adaptive_fines, *from_random], alpha: 1}
      - {<<: [*steady_fines, *from_random], alpha: 1}
      - {<<: [*adaptive_fines, *foothold], alpha: 1}
      - {<<: [*steady_fines, *foothold], alpha: 1}
      - {<<: [*adaptive_fines, *from_random], alpha: 2}
      - {<<: [*steady_fines, *from_random], alpha: 2}
      - {<<: [*adaptive_fines, *foothold], alpha: 2}
      - {<<: [*steady_fines, *foothold], alpha: 2}

  - name: precision_survival
    caption: Where the cooperators' density vanishes, without punishment.
    figure: {points: {y: 3.74, label: the paper's 3.74}}
    <<: &baseline {kind: thresholds, target: claims, alpha: 0.5, delta: 0, size: [200, 400, 800], rounds: 2e5, seeds: 8}
    line: survival
    method: onset
    scan: &quick_scan {stages: [{size: 100, rounds: 1e4, seeds: 1, step: 0.17}, {size: 200, rounds: 3e4, seeds: 4, step: 0.01}]}
    reach: 0.03
    points: 16

  - name: precision_dominance
    caption: Where the defectors' density decays critically, without punishment.
    figure: {points: {y: 5.49, label: the paper's 5.49}}
    <<: *baseline
    line: dominance
    method: decay
    scan: *quick_scan
    reach: 0.08
    points: 16
    seeds: 16

  - name: wedge
    kind: phase_diagram
    target: claims
    caption: The tip of the mixed phase at α = 0.5.
    marks: {r: 2.7}
    marks_label: the end of the mixed phase in the paper
    table: wedge
    scan: {<<: *scan, range: [2.5, 3.1]}
    panels: {alpha: 0.5, delta: {from: 0.9, to: 1.14, step: 0.02}}

  - name: fine
    caption: The fine at which a front stands still, at r = 1 and α = 0.5.
    figure: {points: {y: 6.5, label: the paper's 6.5}}
    <<: &fronts
      kind: thresholds
      target: claims
      start: [slab, diagonal]
      line: survival
      method: front
      scan: *quick_scan
      reach: 0.04
      size: [200, 400, 800]
      rounds: 3e4
      seeds: 8
    r: 1
    alpha: 0.5
    scan:
      axis: delta
      range: [0, 31]
      stages: [{size: 100, rounds: 3000, seeds: 1, step: 1}, {size: 200, rounds: 1e4, seeds: 4, step: 0.05}]
    reach: 0.3

  - <<: *fronts
    name: limit_alpha1
    caption: The line between D and C at α = 1.
    figure: {points: {y: 2.48, label: the paper's 2.48}}
    alpha: 1
    delta: [20, 50, 100, 200]

  - <<: *fronts
    name: limit_alpha2
    caption: The line between D and C at α = 2.
    figure: {points: {y: 3.99, label: the paper's 3.99}}
    alpha: 2
    delta: [20, 50, 100, 200]

  - <<: *fronts
    name: fronts
    caption: Where a straight and a diagonal front stand still, along the discontinuous lines of figure 1.
    size: 400
    cases: [{alpha: 0.5, delta: [1.1, 3]}, {alpha: [1, 2], delta: [3, 10]}]

  - name: mixed_alpha2
    kind: thresholds
    target: claims
    caption: Where cooperators begin to survive at α = 2, for fines below those of figure 1.
    figure: {points: {y: 3.74, label: the paper's 3.74}}
    alpha: 2
    delta: [0.02, 0.05]
    line: survival
    scan: *scan

  - name: resolution
    kind: outcomes
    target: claims
    caption: How a slab ends under cheap punishment, as the fine grows.
    r: [1, 1.5, 2, 3, 4, 5, 6]
    cases: [{alpha: 0.1, delta: [1, 2, 5]}, {alpha: 0.5, delta: [4, 7, 15], start: [slab, diagonal]}]
    against: r
    start: slab
    size: 200
    rounds: 1e5

  - name: endings
    kind: outcomes
    target: claims
    caption: How the runs of figures 2 to 4 end, and those of figure 3 with other widths of the layers.
    punishment: [adaptive, steady]
    rounds: 3e4
    seeds: 100
    cases: [*rough, &widths {<<: *layers, start: [layers, layers D=0.2, layers D=0.5], engine: events}, *random]

  - name: competition
    kind: outcomes
    target: claims
    caption: How figure 4's adaptive run ends, against lattice size.
    <<: &larger_random {<<: *random, size: [120, 240, 480, 960], engine: events, rounds: 4e4, seeds: 100}
    against: size

  - name: interface_starts
    kind: curves
    target: claims
    caption: Figure 2's interface from ten rough starts, by two measures of its roughness.
    <<: *rough
    start:
      - rough
      - rough rows=1 reach=3
      - rough rows=1 reach=12
      - rough rows=8 reach=12
      - comb rows=2 reach=4
      - comb rows=6 reach=6
      - zigzag rows=4 reach=4
      - zigzag rows=15 reach=12
      - fringe reach=2
      - fringe reach=8
    punishment: [adaptive, steady]
    rounds: 1000
    seeds: 100
    observable: [roughness, front_width, mean_activity]
    scale: log
    y_axis: {scale: log}

  - name: cycle
    kind: conversions
    target: claims
    caption: Who invades whom in the running state of figure 3.
    <<: *widths
    rounds: 2e4
    snapshots: {from: 1000, to: 2e4, step: 1000}
    seeds: 100

  - name: borders
    kind: profile
    target: claims
    caption: Where adaptive punishers live, in figures 2 to 4.
    engine: events
    rounds: 2000
    snapshots: [499, 500, 1199, 1200, 1999, 2000] # decay follows the even rounds
    seeds: 100
    cases: [*rough, *layers, *random]

  - name: costs_growth
    kind: costs
    target: claims
    caption: What adaptive punishment costs where the cooperators survive, against time and lattice size.
    against: time
    rounds: 4e4
    cases:
      - {<<: *rough, size: [62, 240, 960], engine: events}
      - {<<: *layers, size: [120, 240, 960], engine: events}
      - *larger_random
      - {alpha: 0.1, r: 2.5, delta: 0.6, size: [200, 400]}
      - {alpha: 0.5, r: 3.8, delta: 0.3, size: [200, 400]}
      - {alpha: 2, r: 4.3, delta: 0.4, size: [200, 400]}

  - name: nucleation
    caption: Which steady strategies survive a random start at the parameters of figure 3, for four sets of shares.
    figure: {points: {x: 7000, label: the paper's 7000}}
    <<: &cycle {<<: *layers, kind: outcomes, target: claims, punishment: steady, engine: events, against: size}
    start: [random, random D=0.4, random D=0.5, random D=0.25 P=0.5]
    size: [250, 500, 1000, 2000, 4000, 7000]
    rounds: 5000

  - name: cycle_life
    caption: Whether that cycle lasts, against lattice size.
    <<: *cycle
    cases: [{size: [250, 500, 1000], start: random, rounds: 1e6}, {size: [125, 250], rounds: 1e7}]
