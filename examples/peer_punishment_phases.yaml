# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Peer punishment over the fine and the absolute cost of punishing, on the axes of Helbing et al. 2010.
name: peer_punishment_phases
game: peer_punishment
products:
  - name: peer_punishment
    kind: phase_diagram
    scan: {axis: fine, range: [0, 1]}
    panels: {r: 3.8, cost: [0.05, 0.2, 0.4, 0.6, 0.8, 1]}
    rounds: 3400
