# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: paper
reading: once/second_round
seed: 1
palette: paper
products:
- name: figure1
  kind: phase_diagram
  caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions. A discontinuous line is where a straight
    front stands still.
  target: figures
  reading: once/second_round
  engine: lanes
  punishment: adaptive
  table: boundaries
  stepped: delta
  marks_label: quoted in the paper
  scan:
    axis: r
    error: 0.02
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
    - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
  panels:
  - alpha: [0.1]
    delta: [0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 2.0]
  - alpha: [0.5]
    delta: [0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 6.4, 7.0]
  - alpha: [1.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  - alpha: [2.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  marks:
  - {r: 3.74, delta: 0.0}
  - {r: 5.49, delta: 0.0}
  - {r: 1.0, alpha: 0.5, delta: 6.5}
  - {r: 2.7, alpha: 0.5}
  - {r: 2.48, alpha: 1.0}
  - {r: 3.99, alpha: 2.0}
- name: figure2
  kind: snapshots
  caption: A rough interface under adaptive and under steady punishment. Plain cooperators are light, and punishers dark.
  target: figures
  reading: once/second_round
  engine: lanes
  r: 2.8
  alpha: 1.0
  delta: 7.4
  noise: 0.5
  size: 62
  start: rough
  rows:
  - punishment: adaptive
    rounds: 30000
    seeds: 20
    snapshots: [1, 3, 10, 500]
  - punishment: steady
    rounds: 30000
    seeds: 20
    snapshots: [2, 5, 10, 20]
- name: figure3
  kind: snapshots
  caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
  target: figures
  reading: once/second_round
  engine: lanes
  r: 1.7
  alpha: 0.5
  delta: 5.0
  noise: 0.5
  size: 240
  start: layers
  rows:
  - punishment: adaptive
    rounds: 6000
    seeds: 20
    snapshots: [0, 500, 1000, 1800]
  - punishment: steady
    rounds: 1800
    seeds: 20
    snapshots: [0, 500, 1000, 1800]
- name: figure4
  kind: snapshots
  caption: A random start where cooperation pays, under adaptive and under steady punishment.
  target: figures
  reading: once/second_round
  engine: lanes
  r: 4.5
  alpha: 2.0
  delta: 1.8
  noise: 0.5
  size: 240
  start: random
  rows:
  - punishment: adaptive
    rounds: 10000
    seeds: 20
    snapshots: [0, 100, 2000, 6000]
  - punishment: steady
    rounds: 6000
    seeds: 20
    snapshots: [0, 10, 200, 6000]
- {name: claims, kind: claims, caption: 'The claims of M. Perc and A. Szolnoki, Self-organization of punishment in structured
    populations, New J. Phys. 14, 043013 (2012), against our simulations. The criteria were revised with the results known.',
  target: claims}
- {name: diagnostics, kind: diagnostics, caption: The runs behind each line of Figure 1., target: claims, of: figure1}
- name: wedge
  kind: phase_diagram
  caption: The tip of the mixed phase at α = 0.5, in finer steps than Figure 1 has.
  target: claims
  reading: once/second_round
  engine: lanes
  punishment: adaptive
  table: wedge
  stepped: delta
  scan:
    axis: r
    error: 0.01
    most_rounds: 13600
    range: [2.5, 3.1]
    stages:
    - {size: 48, rounds: 3400, seeds: 2, step: 0.04}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.005}
  panels:
  - alpha: [0.5]
    delta: [0.9, 0.95, 1.0, 1.05, 1.1, 1.15]
- name: fine
  kind: thresholds
  caption: The fine at which a front stands still, at r = 1 and α = 0.5.
  target: claims
  rounds: 4000
  seeds: 8
  line: dominance
  method: front
  reach: 0.4
  points: 8
  r: [1.0]
  alpha: [0.5]
  size: [128]
  start: [slab, diagonal]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 1.0}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.1}
- name: limit_alpha1
  kind: thresholds
  caption: The line between D and C at α = 1, for fines beyond those of Figure 1.
  target: claims
  rounds: 4000
  seeds: 6
  line: survival
  method: front
  reach: 0.04
  points: 8
  alpha: [1.0]
  delta: [20.0, 35.0, 70.0, 100.0]
  size: [128]
  start: [slab, diagonal]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: limit_alpha2
  kind: thresholds
  caption: The line between D and C at α = 2, for fines beyond those of Figure 1.
  target: claims
  rounds: 4000
  seeds: 6
  line: dominance
  method: front
  reach: 0.04
  points: 8
  alpha: [2.0]
  delta: [20.0, 35.0, 70.0, 100.0]
  size: [128]
  start: [slab, diagonal]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: fronts
  kind: thresholds
  caption: Where a straight and a diagonal front stand still, along the discontinuous lines of Figure 1.
  target: claims
  rounds: 3000
  line: survival
  method: front
  reach: 0.06
  points: 8
  size: [96]
  start: [slab, diagonal]
  cases:
  - alpha: [0.5]
    delta: [1.1, 3.0]
  - alpha: [1.0]
    delta: [10.0]
  - alpha: [2.0]
    delta: [3.0]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: mixed_alpha2
  kind: thresholds
  caption: Where cooperators begin to survive at α = 2, for fines below those of Figure 1.
  target: claims
  line: survival
  method: scan
  points: 8
  alpha: [2.0]
  delta: [0.05, 0.1]
  scan:
    axis: r
    error: 0.02
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
    - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
- name: resolution
  kind: outcomes
  caption: How a slab ends under cheap punishment, as the fine grows.
  target: claims
  rounds: 10000
  against: r
  r: [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0]
  size: [48]
  start: [slab]
  cases:
  - alpha: [0.1]
    delta: [1.0, 2.0, 5.0]
  - alpha: [0.5]
    delta: [4.0, 7.0, 15.0]
    start: [slab, diagonal]
- name: endings
  kind: outcomes
  caption: How the runs of Figures 2 to 4 end, and those of Figure 3 with other widths of the layers.
  target: claims
  cases:
  - rounds: 30000
    r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    punishment: [adaptive]
    size: [62]
    start: [rough]
    snapshots: [1, 3, 10, 500]
  - rounds: 30000
    r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    punishment: [steady]
    size: [62]
    start: [rough]
    snapshots: [2, 5, 10, 20]
  - rounds: 6000
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    punishment: [adaptive]
    size: [240]
    start: [layers]
    snapshots: [0, 500, 1000, 1800]
  - rounds: 1800
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    size: [240]
    start: [layers]
    snapshots: [0, 500, 1000, 1800]
  - rounds: 10000
    engine: events
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    size: [240]
    start: [layers D=0.2, layers D=0.5]
  - rounds: 1800
    engine: events
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    size: [240]
    start: [layers D=0.2, layers D=0.5]
  - rounds: 10000
    r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    punishment: [adaptive]
    size: [240]
    start: [random]
    snapshots: [0, 100, 2000, 6000]
  - rounds: 6000
    r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    punishment: [steady]
    size: [240]
    start: [random]
    snapshots: [0, 10, 200, 6000]
- name: competition
  kind: outcomes
  caption: How Figure 4's adaptive run ends, against lattice size.
  target: claims
  rounds: 20000
  engine: events
  against: size
  r: [4.5]
  alpha: [2.0]
  delta: [1.8]
  size: [120, 240, 480]
  start: [random]
- name: interface
  kind: curves
  caption: The roughness of Figure 2's interface, and the punishing activity.
  target: claims
  rounds: 1000
  against: time
  scale: log
  r: [2.8]
  alpha: [1.0]
  delta: [7.4]
  punishment: [adaptive, steady]
  size: [62]
  start: [rough]
  observable: [roughness, mean_activity]
- name: interface_starts
  kind: curves
  caption: Figure 2's interface from ten rough starts, by two measures of its roughness.
  target: claims
  rounds: 1000
  against: time
  scale: log
  r: [2.8]
  alpha: [1.0]
  delta: [7.4]
  punishment: [adaptive, steady]
  size: [62]
  start: [rough, rough rows=1 reach=3, rough rows=1 reach=12, rough rows=8 reach=12, comb rows=2 reach=4, comb rows=6 reach=6,
    zigzag rows=4 reach=4, zigzag rows=15 reach=12, fringe reach=2, fringe reach=8]
  y_axis: {scale: log}
  observable: [roughness, front_width, mean_activity]
- name: cycle
  kind: conversions
  caption: Who invades whom in the running state of Figure 3.
  target: claims
  rounds: 3000
  engine: events
  r: [1.7]
  alpha: [0.5]
  delta: [5.0]
  size: [240]
  start: [layers]
  snapshots: [1000, 1250, 1500, 1750, 2000, 2250, 2500, 2750, 3000]
  cases:
  - {seeds: 40}
  - start: [layers D=0.2, layers D=0.5]
- name: borders
  kind: profile
  caption: Where adaptive punishers live, in Figures 2 to 4 and in the mixed phase.
  target: claims
  rounds: 2000
  engine: events
  snapshots: [499, 500, 1199, 1200, 1999, 2000]
  cases:
  - r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    size: [62]
    start: [rough]
  - r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    size: [240]
    start: [layers]
  - r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    size: [240]
    start: [random]
  - rounds: 2000
    r: [3.8]
    alpha: [0.5]
    delta: [0.3]
    size: [80]
- name: costs
  kind: costs
  caption: What punishing costs, in Figures 2 to 4 and in the mixed phase.
  target: claims
  cases:
  - rounds: 30000
    r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    punishment: [adaptive]
    size: [62]
    start: [rough]
    snapshots: [1, 3, 10, 500]
  - rounds: 30000
    r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    punishment: [steady]
    size: [62]
    start: [rough]
    snapshots: [2, 5, 10, 20]
  - rounds: 6000
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    punishment: [adaptive]
    size: [240]
    start: [layers]
    snapshots: [0, 500, 1000, 1800]
  - rounds: 1800
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    size: [240]
    start: [layers]
    snapshots: [0, 500, 1000, 1800]
  - rounds: 10000
    r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    punishment: [adaptive]
    size: [240]
    start: [random]
    snapshots: [0, 100, 2000, 6000]
  - rounds: 6000
    r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    punishment: [steady]
    size: [240]
    start: [random]
    snapshots: [0, 10, 200, 6000]
  - rounds: 2000
    r: [3.8]
    alpha: [0.5]
    delta: [0.3]
    punishment: [adaptive, steady]
    size: [80]
- name: costs_growth
  kind: costs
  caption: What adaptive punishment costs where the cooperators survive, against time and lattice size.
  target: claims
  seeds: 4
  against: time
  cases:
  - rounds: 10000
    engine: events
    r: [2.8]
    alpha: [1.0]
    delta: [7.4]
    size: [62, 240, 480]
    start: [rough]
  - rounds: 10000
    engine: events
    r: [1.7]
    alpha: [0.5]
    delta: [5.0]
    size: [120, 240, 480]
    start: [layers]
  - rounds: 20000
    seeds: 20
    engine: events
    r: [4.5]
    alpha: [2.0]
    delta: [1.8]
    size: [120, 240, 480]
    start: [random]
  - rounds: 2000
    r: [2.5]
    alpha: [0.1]
    delta: [0.6]
    size: [64, 200]
  - rounds: 2000
    r: [3.8]
    alpha: [0.5]
    delta: [0.3]
    size: [64, 200]
  - rounds: 2000
    r: [4.3]
    alpha: [2.0]
    delta: [0.4]
    size: [64, 200]
- name: figure1_large
  kind: phase_diagram
  caption: Figure 1 on the smallest lattice that the paper uses.
  target: large
  reading: once/second_round
  engine: lanes
  punishment: adaptive
  table: figure1_large
  stepped: delta
  marks_label: quoted in the paper
  compared_with: figure1
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
    - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
    - {size: 200, rounds: 6800, seeds: 4, step: 0.01}
  panels:
  - alpha: [0.1]
    delta: [0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 2.0]
  - alpha: [0.5]
    delta: [0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 6.4, 7.0]
  - alpha: [1.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  - alpha: [2.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  marks:
  - {r: 3.74, delta: 0.0}
  - {r: 5.49, delta: 0.0}
  - {r: 1.0, alpha: 0.5, delta: 6.5}
  - {r: 2.7, alpha: 0.5}
  - {r: 2.48, alpha: 1.0}
  - {r: 3.99, alpha: 2.0}
- name: precision_survival
  kind: thresholds
  caption: Where the cooperators' density vanishes, without punishment and with it.
  target: precision
  rounds: 20000
  line: survival
  method: onset
  reach: 0.05
  points: 16
  alpha: [0.5]
  cases:
  - seeds: 5
    delta: [0.0, 0.2]
    size: [64, 128, 256]
  - seeds: 4
    delta: [0.0]
    size: [400]
  scan:
    axis: r
    error: 0.02
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
    - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
- name: precision_dominance
  kind: thresholds
  caption: Where the defectors' density decays critically, without punishment.
  target: precision
  rounds: 48000
  seeds: 4
  engine: events
  line: dominance
  method: decay
  reach: 0.08
  points: 8
  alpha: [0.5]
  delta: [0.0]
  size: [150, 300, 600]
  scan:
    axis: r
    error: 0.02
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 10200, seeds: 1, step: 0.17}
    - {size: 48, rounds: 3400, seeds: 2, step: 0.03}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.01}
- name: precision_fine
  kind: thresholds
  caption: The fine at which a front stands still at r = 1, against lattice size and run length.
  target: precision
  rounds: 10000
  seeds: 4
  engine: events
  line: dominance
  method: front
  reach: 0.3
  points: 6
  r: [1.0]
  alpha: [0.5]
  size: [128, 256, 512]
  start: [slab, diagonal]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 1.0}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.1}
- name: precision_limits
  kind: thresholds
  caption: The line between D and C at Δ = 70, against lattice size and run length.
  target: precision
  rounds: 10000
  seeds: 4
  engine: events
  line: survival
  method: front
  reach: 0.03
  points: 6
  alpha: [1.0, 2.0]
  delta: [70.0]
  size: [128, 256, 512]
  start: [slab, diagonal]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: precision_droplets
  kind: thresholds
  caption: Where a droplet of either phase neither grows nor shrinks, at Δ = 70, against lattice size.
  target: precision
  rounds: 4000
  seeds: 4
  engine: events
  line: survival
  method: front
  reach: 0.12
  points: 8
  alpha: [1.0, 2.0]
  delta: [70.0]
  size: [128, 256, 512]
  start: [droplet C=0.35, droplet D=0.35]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: precision_fine_droplets
  kind: thresholds
  caption: The fine at which a droplet of either phase neither grows nor shrinks at r = 1, against lattice size.
  target: precision
  rounds: 4000
  seeds: 4
  engine: events
  line: dominance
  method: front
  reach: 0.7
  points: 8
  r: [1.0]
  alpha: [0.5]
  size: [128, 256, 512]
  start: [droplet C=0.35, droplet D=0.35]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 1.0}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.1}
- name: precision_wedge
  kind: phase_diagram
  caption: The tip of the mixed phase at α = 0.5, on a larger lattice.
  target: precision
  reading: once/second_round
  engine: lanes
  punishment: adaptive
  table: precision_wedge
  stepped: delta
  scan:
    axis: r
    error: 0.005
    most_rounds: 20400
    range: [2.5, 3.1]
    stages:
    - {size: 48, rounds: 3400, seeds: 2, step: 0.04}
    - {size: 80, rounds: 6800, seeds: 4, step: 0.005}
    - {size: 160, rounds: 10200, seeds: 4, step: 0.0025}
  panels:
  - alpha: [0.5]
    delta: [1.0, 1.05, 1.1, 1.15]
- name: precision_cheap
  kind: phase_diagram
  caption: Three columns of Figure 1 at α = 0.1, on a larger lattice and down to r = 0.7.
  target: precision
  reading: once/second_round
  engine: lanes
  punishment: adaptive
  table: precision_cheap
  stepped: delta
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [0.7, 2.5]
    stages:
    - {size: 64, rounds: 6800, seeds: 2, step: 0.06}
    - {size: 160, rounds: 13600, seeds: 4, step: 0.01}
  panels:
  - alpha: [0.1]
    delta: [1.0, 1.2, 1.6]
- {name: readings, kind: readings, caption: Three claims under each of the twelve readings., target: readings}
- name: readings_fine
  kind: thresholds
  caption: The fine at which a front stands still at r = 1, under each reading.
  target: readings
  rounds: 3000
  seeds: 4
  line: dominance
  method: front
  reach: 2.4
  points: 24
  r: [1.0]
  alpha: [0.5]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  size: [96]
  start: [slab, diagonal]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 1.0}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.1}
- name: readings_limit
  kind: thresholds
  caption: The line between D and C at α = 1 and the largest fines, under each reading.
  target: readings
  rounds: 4000
  seeds: 6
  line: survival
  method: front
  reach: 0.12
  points: 16
  alpha: [1.0]
  delta: [70.0, 100.0]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  size: [128]
  start: [slab, diagonal]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {size: 48, rounds: 1000, seeds: 1, step: 0.17}
    - {size: 48, rounds: 2000, seeds: 4, step: 0.02}
- name: readings_competition
  kind: outcomes
  caption: How Figure 4's adaptive run ends, under each reading.
  target: readings
  rounds: 10000
  r: [4.5]
  alpha: [2.0]
  delta: [1.8]
  punishment: [adaptive]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  size: [240]
  start: [random]
  snapshots: [0, 100, 2000, 6000]
- name: nucleation
  kind: outcomes
  caption: Which steady strategies survive a random start at the parameters of Figure 3, against lattice size and for four
    sets of shares.
  target: nucleation
  rounds: 5000
  engine: events
  against: size
  r: [1.7]
  alpha: [0.5]
  delta: [5.0]
  punishment: [steady]
  cases:
  - size: [125, 250, 500, 1000]
    start: [random, random D=0.4]
  - seeds: 10
    size: [2000]
    start: [random, random D=0.4]
  - size: [125, 250, 500]
    start: [random D=0.25 P=0.5]
  - size: [500, 1000]
    start: [random D=0.5]
  - seeds: 10
    size: [2000]
    start: [random D=0.5]
  - seeds: 4
    size: [4000, 7000]
    start: [random D=0.5]
- name: cycle_life
  kind: outcomes
  caption: Whether that cycle lasts ten and twenty times as long, against lattice size.
  target: nucleation
  engine: events
  against: size
  r: [1.7]
  alpha: [0.5]
  delta: [5.0]
  punishment: [steady]
  cases:
  - rounds: 50000
    size: [125, 250, 500]
  - rounds: 100000
    seeds: 10
    size: [64, 125, 250]
    start: [layers]
