# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# What does the noise K of imitation do? The paper has only K = 0.5.
name: noise
palette: colorblind
products:
  - name: lines
    kind: phase_diagram
    scan: {range: [2, 7]}
    stepped: noise
    panels: {alpha: 0.5, delta: 0.4, noise: [0.1, 0.25, 0.5, 1, 2, 3]}

  - name: curves
    kind: curves
    observable: [rho_c, mean_activity]
    against: noise
    scale: log
    r: [3.4, 3.7, 4]
    alpha: 0.5
    delta: 0.4
    noise: [0.1, 0.15, 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 3]
    start: slab
    size: 64
    rounds: 6800
    seeds: 4
