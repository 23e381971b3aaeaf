# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Adaptive against steady punishment, over the synergy factor r and the fine Δ.
name: adaptive_or_steady
palette: colorblind
products:
  - &adaptive
    name: adaptive
    kind: phase_diagram
    panels: {alpha: 0.5, delta: [0.1, 0.2, 0.4, 0.6, 1, 2, 4]}

  - {<<: *adaptive, name: steady, punishment: steady, compared_with: adaptive, rounds: 3400}

  - name: curves
    kind: curves
    observable: [rho_c, rho_punishers]
    against: r
    punishment: [adaptive, steady]
    r: {from: 2, to: 5, step: 0.2}
    alpha: 0.5
    delta: [0.3, 1]
    start: slab
    size: 64
    rounds: 5000
    seeds: 4
