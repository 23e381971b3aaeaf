# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# The same graph as the paper's, small. It shows that everything runs; its numbers are rough.
name: smoke

products:
  - name: figure1
    kind: phase_diagram
    scan: &scan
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
    marks: [{r: 3.74, delta: 0}, {r: 5.49, delta: 0}, {alpha: 0.5, r: 2.7}, {alpha: 1, r: 2.48}, {alpha: 2, r: 3.99}]
    marks_label: quoted in the paper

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

  - name: claims
    kind: claims
    caption: This study only shows that everything runs. Its lattices are too small for these verdicts to be trusted.

  - {name: diagnostics, kind: diagnostics, target: claims, of: figure1}

  - name: advantage
    kind: advantage
    target: claims
    r: {from: 1, to: 5.5, step: 0.3}
    alpha: [0.5, 2]
    delta: [1, 4]
    rounds: 200
    seeds: 4
    cases: [{start: random D=0.5, size: 24}, {start: layers D=0.5 P=0.5, size: [12, 24]}]

  - name: fine
    kind: thresholds
    target: claims
    figure: {points: {x: 6.5, label: the paper's 6.5}}
    <<: &fine
      r: 1
      alpha: 0.5
      line: dominance
      method: front
      reach: 2
      start: [slab, diagonal]
      scan: {axis: delta, range: [0, 31], stages: [{size: 32, rounds: 400, seeds: 4, step: 1}]}

  - name: limit_alpha1
    kind: thresholds
    target: claims
    <<: &limit
      line: survival
      method: front
      reach: 0.3
      start: [slab, diagonal]
      scan: {stages: [{size: 32, rounds: 400, seeds: 4, step: 0.17}]}
    alpha: 1
    delta: [50, 100]
    figure: {points: {y: 2.48, label: the paper's 2.48}}

  - name: limit_alpha2
    kind: thresholds
    target: claims
    <<: *limit
    alpha: 2
    delta: [50, 100]
    figure: {points: {y: 3.99, label: the paper's 3.99}}

  - {name: fronts, kind: thresholds, target: claims, <<: *limit, alpha: 0.5, delta: 2}

  - name: mixed_alpha2
    kind: thresholds
    target: claims
    figure: {points: {x: 3.74, label: the paper's 3.74}}
    alpha: 2
    delta: 0.1
    line: survival
    scan: *scan

  - name: resolution
    kind: outcomes
    target: claims
    r: [1, 3, 5]
    cases: [{alpha: 0.1, delta: 5}, {alpha: 0.5, delta: 15}]
    against: r
    start: slab
    size: 16
    rounds: 1000

  - name: endings
    kind: outcomes
    target: claims
    punishment: [adaptive, steady]
    seeds: 3
    rounds: 2000
    cases:
      - &rough {r: 2.8, alpha: 1, delta: 7.4, size: 32, start: rough}
      - &layers {r: 1.7, alpha: 0.5, delta: 5, size: 60, start: layers}
      - &random {r: 4.5, alpha: 2, delta: 1.8, size: 60}

  - name: interface
    kind: curves
    target: claims
    <<: *rough
    punishment: [adaptive, steady]
    rounds: 500
    observable: [roughness, mean_activity]
    scale: log

  - name: interface_starts
    kind: curves
    target: claims
    <<: *rough
    start: [rough, comb, fringe]
    punishment: [adaptive, steady]
    rounds: 500
    seeds: 4
    observable: [roughness, front_width, mean_activity]
    scale: log

  - {name: competition, kind: outcomes, target: claims, <<: *random, size: [30, 60], rounds: 2000, seeds: 3, against: size}
  - {name: costs_growth, kind: costs, target: claims, <<: *rough, rounds: 500, against: time}
  - {name: cycle, kind: conversions, target: claims, <<: *layers, rounds: 300, snapshots: [200, 250, 300]}
  - {name: borders, kind: profile, target: claims, <<: *layers, rounds: 200, snapshots: [199, 200]}
  - {name: costs, kind: costs, target: claims, <<: *rough, punishment: [adaptive, steady], rounds: 500}

  - name: precision_survival
    kind: thresholds
    target: precision
    figure: {points: {y: 3.74, label: the paper's 3.74}}
    alpha: 0.5
    delta: 0
    line: survival
    method: onset
    scan: *scan
    reach: 0.3
    size: [32, 64]
    rounds: 10000

  - {name: readings, kind: readings, target: readings}
  - {name: readings_fine, kind: thresholds, target: readings, <<: *fine, reading: &readings [once/second_round, once/every_round]}
  - {name: readings_limit, kind: thresholds, target: readings, <<: *limit, alpha: 1, delta: [50, 100], reading: *readings}
  - {name: readings_competition, kind: outcomes, target: readings, <<: *random, rounds: 1000, reading: *readings}

  - name: nucleation
    kind: outcomes
    target: nucleation
    figure: {points: {x: 7000, label: the paper's 7000}}
    <<: *layers
    start: random
    punishment: steady
    size: [50, 200]
    rounds: 500
    against: size
