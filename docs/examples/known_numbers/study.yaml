# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: known_numbers
palette: colorblind
reading: once/second_round
seed: 1
products:
- name: all groups
  kind: curves
  against: r
  caption: ''
  game:
    parameters: {r: 4.0}
    groups: all
    payoff: {D: r * C / G, C: r * (C + 1) / G - 1}
  rounds: 10000
  scale: linear
  seeds: 6
  target: figures
  cases:
  - lattice: [square]
    r: [4.0, 4.5]
  - lattice: [honeycomb]
    r: [3.5, 4.0]
  - lattice: [moore]
    r: [6.0, 7.0]
  noise: [0.1]
  observable: [rho_C]
  size: [100]
- name: own group
  kind: curves
  against: r
  caption: ''
  game:
    parameters: {r: 4.0}
    groups: own
    payoff: {D: r * C / G, C: r * (C + 1) / G - 1}
  rounds: 10000
  scale: linear
  seeds: 6
  target: figures
  cases:
  - lattice: [square]
    r: [5.0, 5.5]
  - lattice: [triangular]
    r: [5.0, 6.0]
  noise: [0.1]
  observable: [rho_C]
  size: [100]
- name: extinction
  kind: thresholds
  caption: ''
  game:
    parameters: {b: 1.4}
    groups: own
    payoff: {D: b * C, C: C + 1}
  line: survival
  method: decay
  points: 8
  reach: 0.01
  rounds: 10000
  seeds: 6
  target: figures
  noise: [0.1]
  scan:
    axis: b
    error: 0.02
    most_rounds: 0
    range: [1.5, 2.0]
    stages:
    - {rounds: 6800, seeds: 1, size: 48, step: 0.017}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.0033}
    - {rounds: 6800, seeds: 4, size: 64, step: 0.001}
  size: [200]
- name: dilemma
  kind: curves
  against: b
  caption: ''
  game:
    parameters: {b: 1.4}
    groups: own
    payoff: {D: b * C, C: C + 1}
  rounds: 4000
  scale: linear
  seeds: 6
  target: figures
  b: [1.4, 1.6, 1.83, 1.87]
  noise: [0.1]
  observable: [rho_C]
  size: [100]
- name: best neighbour
  kind: curves
  against: b
  caption: ''
  game:
    parameters: {b: 1.4}
    groups: own
    payoff: {D: b * C, C: C + 1}
  rounds: 1000
  scale: linear
  seeds: 6
  target: figures
  b: [1.85, 1.9, 1.95]
  lattice: [moore]
  observable: [rho_C]
  rule: [best]
  size: [200]
  start: [random D=0.1]
- name: comparison
  kind: comparison
  caption: The share of cooperators, or the b at which they die out, against the published number.
  target: figures
  numbers:
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.585
    at: {lattice: square, r: '4'}
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.827
    at: {lattice: square, r: '4.5'}
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.582
    at: {lattice: honeycomb, r: '3.5'}
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.776
    at: {lattice: honeycomb, r: '4'}
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.635
    at: {lattice: moore, r: '6'}
  - of: all groups
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.81
    at: {lattice: moore, r: '7'}
  - of: own group
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.639
    at: {lattice: square, r: '5'}
  - of: own group
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.937
    at: {lattice: square, r: '5.5'}
  - of: own group
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.454
    at: {lattice: triangular, r: '5'}
  - of: own group
    source: Flores et al. 2022
    tolerance: 0.01
    value: 0.556
    at: {lattice: triangular, r: '6'}
  - of: extinction
    source: Szabó and Tőke 1998
    tolerance: 0.002
    value: 1.8472
    at: {}
  - of: dilemma
    source: a separate program in plain C
    tolerance: 0.005
    value: 0.521
    at: {b: '1.4'}
  - of: best neighbour
    source: Nowak and May 1992
    tolerance: 0.005
    value: 0.318
    at: {b: '1.9'}
