# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Numbers that others have published for simpler games. They stand in the last product, and enter no run.
name: known_numbers
palette: colorblind
game: public_goods
products:
  - &public_goods
    name: all groups
    kind: curves
    against: r
    noise: 0.1
    size: 100
    rounds: 10000
    seeds: 6
    cases:
      - {lattice: square, r: [4, 4.5]}
      - {lattice: honeycomb, r: [3.5, 4]}
      - {lattice: moore, r: [6, 7]}

  - <<: *public_goods
    name: own group
    game: {parameters: {r: 4}, groups: own, payoff: {D: r * C / G, C: r * (C + 1) / G - 1}}
    cases:
      - {lattice: square, r: [5, 5.5]}
      - {lattice: triangular, r: [5, 6]}

  - name: extinction
    kind: thresholds
    game: weak_dilemma
    noise: 0.1
    scan: {axis: b, range: [1.5, 2]}
    line: survival
    method: decay
    reach: 0.01
    size: 200
    rounds: 10000
    seeds: 6

  - name: dilemma
    kind: curves
    game: weak_dilemma
    against: b
    b: [1.4, 1.6, 1.83, 1.87]
    noise: 0.1
    size: 100
    rounds: 4000
    seeds: 6

  - name: best neighbour
    kind: curves
    game: weak_dilemma
    lattice: moore
    rule: best
    against: b
    b: [1.85, 1.9, 1.95]
    start: random D=0.1
    size: 200
    rounds: 1000
    seeds: 6

  - name: comparison
    kind: comparison
    caption: The share of cooperators, or the b at which they die out, against the published number.
    numbers:
      - &flores {of: all groups, at: {lattice: square, r: 4}, value: 0.585, tolerance: 0.01, source: Flores et al. 2022}
      - {<<: *flores, at: {lattice: square, r: 4.5}, value: 0.827}
      - {<<: *flores, at: {lattice: honeycomb, r: 3.5}, value: 0.582}
      - {<<: *flores, at: {lattice: honeycomb, r: 4}, value: 0.776}
      - {<<: *flores, at: {lattice: moore, r: 6}, value: 0.635}
      - {<<: *flores, at: {lattice: moore, r: 7}, value: 0.810}
      - {<<: *flores, of: own group, at: {lattice: square, r: 5}, value: 0.639}
      - {<<: *flores, of: own group, at: {lattice: square, r: 5.5}, value: 0.937}
      - {<<: *flores, of: own group, at: {lattice: triangular, r: 5}, value: 0.454}
      - {<<: *flores, of: own group, at: {lattice: triangular, r: 6}, value: 0.556}
      - {of: extinction, value: 1.8472, tolerance: 0.002, source: Szabó and Tőke 1998}
      - {of: dilemma, at: {b: 1.4}, value: 0.521, tolerance: 0.005, source: a separate program in plain C}
      - {of: best neighbour, at: {b: 1.9}, value: 0.318, tolerance: 0.005, source: Nowak and May 1992}
