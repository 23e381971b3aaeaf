# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Scale-free graphs against regular ones, under the rule of Santos and Pacheco, Phys. Rev. Lett. 95, 098104 (2005).
name: scale_free
game:
  parameters: {b: 1.5}
  groups: own
  payoff: {D: b * C, C: C}  # a game with each neighbour, with T = b, R = 1 and P = S = 0
  imitation: (P_model - P_learner) / (b * max(k_learner, k_model))
update: synchronous
products:
  - name: cooperation
    kind: curves
    lattice:
      - barabasi_albert n=5000 m=[2, 4]
      - random_regular n=5000 degree=[4, 8]
    against: b
    b: [1.01, 1.025, 1.05, 1.075, 1.1, 1.125, 1.15, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2]
    rounds: 11000
    average_from: 10000
    seeds: 12
    x_axis: {label: 'temptation to defect $b$'}
    y_axis: {label: 'share of cooperators $\rho_C$'}
    figure:
      width: 8.6 cm
      caption: false
      legend: center
      series: [{of: barabasi_albert, label: scale-free, colour: navy}, {of: random_regular, colour: darkorange},
        {of: {degree: 4}, marker: circle}, {of: {degree: 8}, marker: triangle, line: dashed}]
