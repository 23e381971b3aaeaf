# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# The rule b/c > k: under death-birth, a single cooperator takes over more often than 1/N. See docs/fixation.md.
name: benefit_to_cost
palette: colorblind
game: {parameters: {b: 1}, groups: own, payoff: {D: b * C, C: b * C - (C + D)}} # a gift b costs c = 1
products:
  - name: fixation
    kind: outcomes
    start: one C
    rule: death_birth
    noise: 100 # the fitness is exp(P / 100)
    size: 10
    rounds: 100000
    seeds: 200000
    against: b
    observable: probability
    cases:
      - {lattice: square, b: {from: 2.5, to: 6, step: 0.5}}
      - {lattice: triangular, b: {from: 5, to: 8.5, step: 0.5}}
      - {lattice: moore, b: {from: 7.5, to: 11, step: 0.5}}
    x_axis: {label: 'benefit over cost, $b/c$'}
    figure:
      width: 8.6 cm
      caption: false
      series: [{of: square, label: '$k = 4$'}, {of: triangular, label: '$k = 6$'}, {of: moore, label: '$k = 8$'}]
      points:
        - {x: [4, 6, 8], label: '$b/c = k$', colour: silver}
        - {x: [4.26, 6.68, 9.33], y: [0.01, 0.01, 0.01], label: 'theory, $N = 100$', colour: crimson}
