# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# The paper, on a laptop. README.md in this folder explains every key, and docs/claims.md which claim reads which product.
name: paper

products:
  # The target `figures`.
  - &figure1
    name: figure1
    kind: phase_diagram
    caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions. A discontinuous line is where a straight front stands still.
    scan: &scan
      axis: r
      range: [1, 6]
      stages:
        - {size: 48, rounds: 10200, seeds: 1, step: 0.17} # 32 values, one for each lane
        - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
        - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
      error: 0.04
      most_rounds: 13600
    stepped: delta
    panels:
      - {alpha: 0.1, delta: [0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 2]}
      - {alpha: 0.5, delta: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.5, 2, 3, 4, 5, 6, 6.4, 7]}
      - {alpha: 1, delta: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}
      - {alpha: 2, delta: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.3, 2, 3, 4, 6, 10, 14, 20]}
    marks_label: quoted in the paper
    marks:
      - {r: 3.74, delta: 0}
      - {r: 5.49, delta: 0}
      - {alpha: 0.5, r: 1, delta: 6.5}
      - {alpha: 0.5, r: 2.7}
      - {alpha: 1, r: 2.48}
      - {alpha: 2, r: 3.99}

  - name: figure2
    kind: snapshots
    caption: A rough interface under adaptive and under steady punishment. Plain cooperators are light, and punishers dark.
    <<: &rough {r: 2.8, alpha: 1, delta: 7.4, size: 62, start: rough}
    rows:
      - &rough_adaptive {punishment: adaptive, snapshots: [1, 3, 10, 500], rounds: 30000}
      - &rough_steady {punishment: steady, snapshots: [2, 5, 10, 20], rounds: 30000}

  - name: figure3
    kind: snapshots
    caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
    <<: &layers {r: 1.7, alpha: 0.5, delta: 5, size: 240, start: layers}
    rows:
      - &layers_adaptive {punishment: adaptive, snapshots: [0, 500, 1000, 1800], rounds: 6000}
      - &layers_steady {punishment: steady, snapshots: [0, 500, 1000, 1800], rounds: 1800}

  - name: figure4
    kind: snapshots
    caption: A random start where cooperation pays, under adaptive and under steady punishment.
    <<: &random {r: 4.5, alpha: 2, delta: 1.8, size: 240, start: random}
    rows:
      - &random_adaptive {punishment: adaptive, snapshots: [0, 100, 2000, 6000], rounds: 10000}
      - &random_steady {punishment: steady, snapshots: [0, 10, 200, 6000], rounds: 6000}

  # The target `claims`. Where its settings are those of a figure, it shares that figure's runs.
  - name: claims
    kind: claims
    caption: >-
      The claims of M. Perc and A. Szolnoki, Self-organization of punishment in structured populations,
      New J. Phys. 14, 043013 (2012), against our simulations. The criterion of the central claim was fixed
      before its runs, but for one rule that does not affect its verdict; the others were revised with the results known.

  - &advantage
    name: advantage
    kind: advantage
    target: claims
    caption: Which model sustains cooperation at the lower r, from a random start and given a foothold.
    r: {from: 1, to: 5.65, step: 0.15} # 32 values
    alpha: [0.1, 0.5, 1, 2]
    cases:
      - <<:
          - &adaptive_fines {punishment: adaptive, delta: [0.5, 1, 2, 4, 8]}
          - &from_random {start: random D=0.5, size: 64, rounds: 800, seeds: 8}
      - <<:
          - &steady_fines {punishment: steady, delta: [0.25, 0.5, 1, 2, 4, 8, 16]}
          - *from_random
      - <<:
          - *adaptive_fines
          - &foothold {start: layers D=0.5 P=0.5, size: [24, 48], rounds: 2000, seeds: 4}
      - <<: [*steady_fines, *foothold]

  - name: diagnostics
    kind: diagnostics
    target: claims
    caption: The runs behind each line of Figure 1.
    of: figure1

  - name: wedge
    kind: phase_diagram
    target: claims
    caption: The tip of the mixed phase at α = 0.5, in finer steps than Figure 1 has.
    marks: {r: 2.7}
    marks_label: the end of the mixed phase in the paper
    table: wedge
    scan:
      range: [2.5, 3.1]
      stages:
        - {size: 48, rounds: 3400, seeds: 2, step: 0.04}
        - {size: 80, rounds: 6800, seeds: 4, step: 0.005}
      error: 0.01
      most_rounds: 13600
    panels: [{alpha: 0.5, delta: [0.9, 0.95, 1, 1.05, 1.1, 1.15]}]

  - name: fine
    kind: thresholds
    target: claims
    caption: The fine at which a front stands still, at r = 1 and α = 0.5.
    figure: {points: {x: 6.5, label: the paper's 6.5}}
    <<: &fine
      r: 1
      alpha: 0.5
      start: [slab, diagonal]
      line: dominance
      method: front
      scan:
        axis: delta
        range: [0, 31]
        stages:
          - {size: 48, rounds: 1000, seeds: 1, step: 1}
          - {size: 48, rounds: 2000, seeds: 4, step: 0.1}
    reach: 0.4
    size: 128
    rounds: 4000
    seeds: 8

  - &limit
    name: limit_alpha1
    kind: thresholds
    target: claims
    caption: The line between D and C at α = 1, for fines beyond those of Figure 1.
    figure: {points: {y: 2.48, label: the paper's 2.48}}
    alpha: 1
    delta: [20, 35, 70, 100]
    start: [slab, diagonal]
    line: survival
    method: front
    scan: &quick_scan
      range: [1, 6]
      stages:
        - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
        - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
    reach: 0.04
    size: 128
    rounds: 4000
    seeds: 6

  - <<: *limit
    name: limit_alpha2
    caption: The line between D and C at α = 2, for fines beyond those of Figure 1.
    figure: {points: {y: 3.99, label: the paper's 3.99}}
    alpha: 2
    line: dominance

  - name: fronts
    kind: thresholds
    target: claims
    caption: Where a straight and a diagonal front stand still, along the discontinuous lines of Figure 1.
    cases:
      - {alpha: 0.5, delta: [1.1, 3]}
      - {alpha: 1, delta: 10}
      - {alpha: 2, delta: 3}
    start: [slab, diagonal]
    line: survival
    method: front
    scan: *quick_scan
    reach: 0.06
    size: 96
    rounds: 3000

  - name: mixed_alpha2
    kind: thresholds
    target: claims
    caption: Where cooperators begin to survive at α = 2, for fines below those of Figure 1.
    figure: {points: {y: 3.74, label: the paper's 3.74}}
    alpha: 2
    delta: [0.05, 0.1]
    line: survival
    scan: *scan

  - name: resolution
    kind: outcomes
    target: claims
    caption: How a slab ends under cheap punishment, as the fine grows.
    r: [1, 1.5, 2, 3, 4, 5, 6]
    cases:
      - {alpha: 0.1, delta: [1, 2, 5]}
      - {alpha: 0.5, delta: [4, 7, 15], start: [slab, diagonal]}
    against: r
    start: slab
    size: 48
    rounds: 10000

  - name: endings
    kind: outcomes
    target: claims
    caption: How the runs of Figures 2 to 4 end, and those of Figure 3 with other widths of the layers.
    cases:
      - <<: [*rough, *rough_adaptive]
      - <<: [*rough, *rough_steady]
      - <<: [*layers, *layers_adaptive]
      - <<: [*layers, *layers_steady]
      - &other_layers {<<: *layers, start: [layers D=0.2, layers D=0.5], engine: events, rounds: 10000}
      - {<<: *other_layers, punishment: steady, rounds: 1800}
      - <<: [*random, *random_adaptive]
      - <<: [*random, *random_steady]

  - name: competition
    kind: outcomes
    target: claims
    caption: How Figure 4's adaptive run ends, against lattice size.
    <<: &larger_random {<<: *random, size: [120, 240, 480], engine: events, rounds: 20000}
    against: size

  - name: interface
    kind: curves
    target: claims
    caption: The roughness of Figure 2's interface, and the punishing activity.
    <<: *rough
    punishment: [adaptive, steady]
    rounds: 1000
    observable: [roughness, mean_activity]
    scale: log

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
    observable: [roughness, front_width, mean_activity]
    scale: log
    y_axis: {scale: log}

  - name: cycle
    kind: conversions
    target: claims
    caption: Who invades whom in the running state of Figure 3.
    <<: *layers
    engine: events
    rounds: 3000
    snapshots: [1000, 1250, 1500, 1750, 2000, 2250, 2500, 2750, 3000]
    cases: [{seeds: 40}, {start: [layers D=0.2, layers D=0.5]}]

  - name: borders
    kind: profile
    target: claims
    caption: Where adaptive punishers live, in Figures 2 to 4 and in the mixed phase.
    engine: events
    rounds: 2000
    snapshots: [499, 500, 1199, 1200, 1999, 2000] # decay follows the even rounds
    cases:
      - *rough
      - *layers
      - *random
      - &mixed {r: 3.8, alpha: 0.5, delta: 0.3, size: 80, rounds: 2000}

  - name: costs
    kind: costs
    target: claims
    caption: What punishing costs, in Figures 2 to 4 and in the mixed phase.
    cases:
      - <<: [*rough, *rough_adaptive]
      - <<: [*rough, *rough_steady]
      - <<: [*layers, *layers_adaptive]
      - <<: [*layers, *layers_steady]
      - <<: [*random, *random_adaptive]
      - <<: [*random, *random_steady]
      - {<<: *mixed, punishment: [adaptive, steady]}

  - name: costs_growth
    kind: costs
    target: claims
    caption: What adaptive punishment costs where the cooperators survive, against time and lattice size.
    against: time
    seeds: 4
    cases:
      - {<<: *rough, size: [62, 240, 480], engine: events, rounds: 10000}
      - {<<: *layers, size: [120, 240, 480], engine: events, rounds: 10000}
      - {<<: *larger_random, seeds: 20}
      - &mixed_sizes {alpha: 0.1, r: 2.5, delta: 0.6, size: [64, 200], rounds: 2000}
      - {<<: *mixed_sizes, alpha: 0.5, r: 3.8, delta: 0.3}
      - {<<: *mixed_sizes, alpha: 2, r: 4.3, delta: 0.4}

  # The target `large`.
  - <<: *figure1
    name: figure1_large
    target: large
    caption: Figure 1 on the smallest lattice that the paper uses.
    scan:
      <<: *scan
      stages:
        - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
        - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
        - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
        - {size: 200, rounds: 6800, seeds: 4, step: 0.01}
      most_rounds: 0
    compared_with: figure1

  # The target `effectiveness`.
  - <<: *advantage
    name: advantage_large
    target: effectiveness
    caption: Which model sustains cooperation at the lower r, in finer steps, and from a random start on the smallest lattice that the paper uses.
    r: {from: 1, to: 5.7, step: 0.1} # 48 values
    cases:
      - <<:
          - &more_adaptive_fines {punishment: adaptive, delta: [0.5, 1, 2, 3, 4, 6, 8]}
          - &from_larger_random {start: random D=0.5, size: 200, rounds: 1000, seeds: 6}
      - <<:
          - &more_steady_fines {punishment: steady, delta: [0.25, 0.5, 1, 2, 3, 4, 6, 8, 16]}
          - *from_larger_random
      - <<:
          - *more_adaptive_fines
          - &larger_foothold {start: layers D=0.5 P=0.5, size: [40, 80], rounds: 5000, seeds: 4}
      - <<: [*more_steady_fines, *larger_foothold]

  # The target `precision`.
  - name: precision_survival
    kind: thresholds
    target: precision
    caption: Where the cooperators' density vanishes, without punishment and with it.
    figure: {points: {of: {delta: 0}, y: 3.74, label: the paper's 3.74}}
    alpha: 0.5
    line: survival
    method: onset
    scan: *scan
    reach: 0.05
    points: 16
    rounds: 20000
    cases:
      - {delta: [0, 0.2], size: [64, 128, 256], seeds: 5}
      - {delta: 0, size: 400, seeds: 4}

  - name: precision_dominance
    kind: thresholds
    target: precision
    caption: Where the defectors' density decays critically, without punishment.
    figure: {points: {y: 5.49, label: the paper's 5.49}}
    alpha: 0.5
    delta: 0
    line: dominance
    method: decay # the density is a power law only too near the line to settle
    scan: *scan
    reach: 0.16 # the scan places this line only roughly
    points: 12
    engine: events
    size: [150, 300, 600]
    rounds: 48000
    seeds: 4

  - name: precision_fine
    kind: thresholds
    target: precision
    caption: The fine at which a front stands still at r = 1, against lattice size and run length.
    figure: {points: {y: 6.5, label: the paper's 6.5}}
    <<: *fine
    reach: 0.3
    points: 6
    engine: events
    size: [128, 256, 512]
    rounds: 10000
    seeds: 4

  - <<: *limit
    name: precision_limits
    target: precision
    caption: The line between D and C at Δ = 70, against lattice size and run length.
    figure:
      points:
        - {of: {alpha: 1}, y: 2.48, label: the paper's 2.48}
        - {of: {alpha: 2}, y: 3.99, label: the paper's 3.99}
    alpha: [1, 2]
    delta: 70
    reach: 0.03
    points: 6
    engine: events
    size: [128, 256, 512]
    rounds: 10000
    seeds: 4

  - name: precision_droplets
    target: precision
    caption: Where a droplet of either phase neither grows nor shrinks, at Δ = 70, against lattice size.
    figure:
      points:
        - {of: {alpha: 1}, y: 2.48, label: the paper's 2.48}
        - {of: {alpha: 2}, y: 3.99, label: the paper's 3.99}
    <<:
      - &droplets {start: [droplet C=0.35, droplet D=0.35], engine: events, size: [128, 256, 512], rounds: 4000, seeds: 4}
      - *limit
    alpha: [1, 2]
    delta: 70
    reach: 0.12

  - name: precision_fine_droplets
    kind: thresholds
    target: precision
    caption: The fine at which a droplet of either phase neither grows nor shrinks at r = 1, against lattice size.
    figure: {points: {y: 6.5, label: the paper's 6.5}}
    <<: [*droplets, *fine]
    reach: 0.7

  - name: precision_wedge
    kind: phase_diagram
    target: precision
    caption: The tip of the mixed phase at α = 0.5, on a larger lattice.
    marks: {r: 2.7}
    marks_label: the end of the mixed phase in the paper
    table: precision_wedge
    scan:
      range: [2.5, 3.1]
      stages:
        - {size: 48, rounds: 3400, seeds: 2, step: 0.04}
        - {size: 80, rounds: 6800, seeds: 4, step: 0.005}
        - {size: 160, rounds: 10200, seeds: 4, step: 0.0025}
      error: 0.005
      most_rounds: 20400
    panels: [{alpha: 0.5, delta: [1, 1.05, 1.1, 1.15]}]

  - name: precision_cheap
    kind: phase_diagram
    target: precision
    caption: Three columns of Figure 1 at α = 0.1, on a larger lattice and down to r = 0.7.
    table: precision_cheap
    scan:
      range: [0.7, 2.5]
      stages:
        - {size: 64, rounds: 6800, seeds: 2, step: 0.06}
        - {size: 160, rounds: 13600, seeds: 4, step: 0.01}
    panels: [{alpha: 0.1, delta: [1, 1.2, 1.6]}]

  # The target `readings`.
  - name: readings
    kind: readings
    target: readings
    caption: Three claims under each of the twelve readings.

  - name: readings_fine
    kind: thresholds
    target: readings
    caption: The fine at which a front stands still at r = 1, under each reading.
    figure: {points: {x: 6.5, label: the paper's 6.5}}
    <<: *fine
    reading: &readings
      - once/second_round
      - once/every_round
      - once/unless_raised
      - once/unless_spread
      - per_group/second_round
      - per_group/every_round
      - per_group/unless_raised
      - per_group/unless_spread
      - neighbours/second_round
      - neighbours/every_round
      - neighbours/unless_raised
      - neighbours/unless_spread
    reach: 2.4 # at a large fine the diagonal front comes to rest far from the straight one
    points: 24
    size: 96
    rounds: 3000
    seeds: 4

  - <<: *limit
    name: readings_limit
    target: readings
    caption: The line between D and C at α = 1 and the largest fines, under each reading.
    figure: {points: {x: 2.48, label: the paper's 2.48}}
    delta: [70, 100]
    reach: 0.12
    points: 16
    reading: *readings

  - name: readings_competition
    kind: outcomes
    target: readings
    caption: How Figure 4's adaptive run ends, under each reading.
    <<: [*random, *random_adaptive]
    reading: *readings

  # The target `nucleation`.
  - name: nucleation
    kind: outcomes
    target: nucleation
    caption: Which steady strategies survive a random start at the parameters of Figure 3, against lattice size and for four sets of shares.
    figure: {points: {x: 7000, label: the paper's 7000}}
    <<: &cycle {r: 1.7, alpha: 0.5, delta: 5, punishment: steady, engine: events, against: size}
    rounds: 5000
    cases:
      - {size: [125, 250, 500, 1000], start: [random, random D=0.4]}
      - {size: 2000, seeds: 10, start: [random, random D=0.4]}
      - {size: [125, 250, 500], start: random D=0.25 P=0.5}
      - {size: [500, 1000], start: random D=0.5}
      - {size: 2000, seeds: 10, start: random D=0.5}
      - {size: [4000, 7000], seeds: 4, start: random D=0.5}

  - name: cycle_life
    kind: outcomes
    target: nucleation
    caption: Whether that cycle lasts ten and twenty times as long, against lattice size.
    <<: *cycle
    cases:
      - {size: [125, 250, 500], rounds: 50000}
      - {size: [64, 125, 250], rounds: 100000, seeds: 10, start: layers}
