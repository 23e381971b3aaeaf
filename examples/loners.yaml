# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Public goods with loners, after Szabó and Hauert, Phys. Rev. Lett. 89, 118101. Changing strategy costs tau.
name: loners
palette: colorblind
game:
  parameters: {r: 3, sigma: 1, tau: 0.1}
  groups: own
  payoff:   # a player who is left alone gets sigma too
    D: r * C / (C + D + 1) if C + D > 0 else sigma
    C: r * (C + 1) / (C + D + 1) - 1 if C + D > 0 else sigma
    L: sigma
  imitation: 1 / (1 + exp((P_learner - P_model + tau) / noise))
products:
  - name: shares
    kind: curves
    observable: [D, C, L]
    against: r
    r: {from: 1.625, to: 5.5, step: 0.125}
    noise: 0.1
    size: 128
    rounds: 10000
    seeds: 4
    x_axis: {label: 'multiplication factor $r$'}
    figure:
      width: 8.6 cm
      panels: one
      caption: false
      legend: upper center
      series: [{of: D, label: defectors}, {of: C, label: cooperators}, {of: L, label: loners}]
