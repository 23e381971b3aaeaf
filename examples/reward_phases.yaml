# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Reward over its benefit and its cost, at a synergy factor too low for cooperators alone.
name: reward_phases
game: reward
products:
  - name: reward
    kind: phase_diagram
    scan: {axis: benefit, range: [0, 1.2]}
    panels: {r: 3.5, cost: [0.01, 0.04, 0.08, 0.12, 0.16, 0.2]}
    rounds: 3400
