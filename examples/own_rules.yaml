# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Three games whose rules are Python files. Running this study runs those files.
name: own_rules
palette: colorblind
products:
  - name: activity
    kind: snapshots
    game: adaptive_punishment
    trait: activity
    size: 100
    start: slab
    rows: {snapshots: [11, 101, 1001], rounds: 1001, seeds: 1}

  - &punishment
    name: punishment
    kind: phase_diagram
    game: adaptive_punishment
    scan:
      range: [1.5, 6]
      stages: [{size: 32, rounds: 1100, seeds: 1, step: 0.25}, {size: 40, rounds: 2200, seeds: 4, step: 0.04}]
    panels: {alpha: 0.5, delta: [0.1, 0.4, 1]}

  - {<<: *punishment, name: reward, game: adaptive_reward, compared_with: punishment}

  - name: learning
    kind: curves
    game: q_learning
    observable: [C, earned]
    b: [1.02, 1.1, 1.3]
    size: 50
    rounds: 20000
    seeds: 4
    scale: log
