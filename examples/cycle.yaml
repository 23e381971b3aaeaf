# yaml-language-server: $schema=../workflow/schemas/config.schema.yaml
# Cyclic dominance: punishers invade defectors, plain cooperators invade punishers, and defectors invade those.
name: cycle
palette: colorblind
products:
  - name: cycle
    kind: animation
    punishment: steady
    r: 1.7
    alpha: 0.5
    delta: 5
    size: 240
    start: layers
    rounds: 6000
    frames: 120
