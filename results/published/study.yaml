# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2
name: paper
palette: paper
reading: once/second_round
seed: 1
products:
- name: figure1
  kind: phase_diagram
  caption: Phase diagrams of adaptive punishment, from cheap to costly sanctions. A discontinuous line is where a straight
    front stands still.
  engine: lanes
  marks_label: quoted in the paper
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: boundaries
  target: figures
  marks:
  - {delta: 0.0, r: 3.74}
  - {delta: 0.0, r: 5.49}
  - {alpha: 0.5, delta: 6.5, r: 1.0}
  - {alpha: 0.5, r: 2.7}
  - {alpha: 1.0, r: 2.48}
  - {alpha: 2.0, r: 3.99}
  panels:
  - alpha: [0.1]
    delta: [0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 2.0]
  - alpha: [0.5]
    delta: [0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 6.4, 7.0]
  - alpha: [1.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  - alpha: [2.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  scan:
    axis: r
    error: 0.04
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {rounds: 10200, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.03}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.01}
- name: figure2
  kind: snapshots
  alpha: 1.0
  caption: A rough interface under adaptive and under steady punishment. Plain cooperators are light, and punishers dark.
  delta: 7.4
  engine: lanes
  noise: 0.5
  r: 2.8
  reading: once/second_round
  size: 62
  start: rough
  target: figures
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
  alpha: 0.5
  caption: Layers of defectors, punishers and plain cooperators, under adaptive and under steady punishment.
  delta: 5.0
  engine: lanes
  noise: 0.5
  r: 1.7
  reading: once/second_round
  size: 240
  start: layers
  target: figures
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
  alpha: 2.0
  caption: A random start where cooperation pays, under adaptive and under steady punishment.
  delta: 1.8
  engine: lanes
  noise: 0.5
  r: 4.5
  reading: once/second_round
  size: 240
  start: random
  target: figures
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
    populations, New J. Phys. 14, 043013 (2012), against our simulations. The criterion of the central claim was fixed before
    its runs, but for one rule that does not affect its verdict; the others were revised with the results known.', target: claims}
- name: advantage
  kind: advantage
  caption: Which model sustains cooperation at the lower r, from a random start and given a foothold.
  target: claims
  alpha: [0.1, 0.5, 1.0, 2.0]
  cases:
  - rounds: 800
    seeds: 8
    delta: [0.5, 1.0, 2.0, 4.0, 8.0]
    punishment: [adaptive]
    size: [64]
    start: [random D=0.5]
  - rounds: 800
    seeds: 8
    delta: [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0]
    punishment: [steady]
    size: [64]
    start: [random D=0.5]
  - rounds: 2000
    seeds: 4
    delta: [0.5, 1.0, 2.0, 4.0, 8.0]
    punishment: [adaptive]
    size: [24, 48]
    start: [layers D=0.5 P=0.5]
  - rounds: 2000
    seeds: 4
    delta: [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0]
    punishment: [steady]
    size: [24, 48]
    start: [layers D=0.5 P=0.5]
  r: {from: 1.0, to: 5.65, step: 0.15}
- {name: diagnostics, kind: diagnostics, caption: The runs behind each line of Figure 1., of: figure1, target: claims}
- name: wedge
  kind: phase_diagram
  caption: The tip of the mixed phase at α = 0.5, in finer steps than Figure 1 has.
  engine: lanes
  marks_label: the end of the mixed phase in the paper
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: wedge
  target: claims
  marks:
  - {r: 2.7}
  panels:
  - alpha: [0.5]
    delta: [0.9, 0.95, 1.0, 1.05, 1.1, 1.15]
  scan:
    axis: r
    error: 0.01
    most_rounds: 13600
    range: [2.5, 3.1]
    stages:
    - {rounds: 3400, seeds: 2, size: 48, step: 0.04}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.005}
- name: fine
  kind: thresholds
  caption: The fine at which a front stands still, at r = 1 and α = 0.5.
  line: dominance
  method: front
  points: 8
  reach: 0.4
  rounds: 4000
  seeds: 8
  target: claims
  alpha: [0.5]
  figure:
    points:
    - label: the paper's 6.5
      x: [6.5]
  r: [1.0]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 1.0}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.1}
  size: [128]
  start: [slab, diagonal]
- name: limit_alpha1
  kind: thresholds
  caption: The line between D and C at α = 1, for fines beyond those of Figure 1.
  line: survival
  method: front
  points: 8
  reach: 0.04
  rounds: 4000
  seeds: 6
  target: claims
  alpha: [1.0]
  delta: [20.0, 35.0, 70.0, 100.0]
  figure:
    points:
    - label: the paper's 2.48
      y: [2.48]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [128]
  start: [slab, diagonal]
- name: limit_alpha2
  kind: thresholds
  caption: The line between D and C at α = 2, for fines beyond those of Figure 1.
  line: dominance
  method: front
  points: 8
  reach: 0.04
  rounds: 4000
  seeds: 6
  target: claims
  alpha: [2.0]
  delta: [20.0, 35.0, 70.0, 100.0]
  figure:
    points:
    - label: the paper's 3.99
      y: [3.99]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [128]
  start: [slab, diagonal]
- name: fronts
  kind: thresholds
  caption: Where a straight and a diagonal front stand still, along the discontinuous lines of Figure 1.
  line: survival
  method: front
  points: 8
  reach: 0.06
  rounds: 3000
  target: claims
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
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [96]
  start: [slab, diagonal]
- name: mixed_alpha2
  kind: thresholds
  caption: Where cooperators begin to survive at α = 2, for fines below those of Figure 1.
  line: survival
  method: scan
  points: 8
  target: claims
  alpha: [2.0]
  delta: [0.05, 0.1]
  figure:
    points:
    - label: the paper's 3.74
      y: [3.74]
  scan:
    axis: r
    error: 0.04
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {rounds: 10200, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.03}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.01}
- name: resolution
  kind: outcomes
  against: r
  caption: How a slab ends under cheap punishment, as the fine grows.
  rounds: 10000
  target: claims
  cases:
  - alpha: [0.1]
    delta: [1.0, 2.0, 5.0]
  - alpha: [0.5]
    delta: [4.0, 7.0, 15.0]
    start: [slab, diagonal]
  r: [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0]
  size: [48]
  start: [slab]
- name: endings
  kind: outcomes
  caption: How the runs of Figures 2 to 4 end, and those of Figure 3 with other widths of the layers.
  target: claims
  cases:
  - rounds: 30000
    alpha: [1.0]
    delta: [7.4]
    punishment: [adaptive]
    r: [2.8]
    size: [62]
    snapshots: [1, 3, 10, 500]
    start: [rough]
  - rounds: 30000
    alpha: [1.0]
    delta: [7.4]
    punishment: [steady]
    r: [2.8]
    size: [62]
    snapshots: [2, 5, 10, 20]
    start: [rough]
  - rounds: 6000
    alpha: [0.5]
    delta: [5.0]
    punishment: [adaptive]
    r: [1.7]
    size: [240]
    snapshots: [0, 500, 1000, 1800]
    start: [layers]
  - rounds: 1800
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    r: [1.7]
    size: [240]
    snapshots: [0, 500, 1000, 1800]
    start: [layers]
  - engine: events
    rounds: 10000
    alpha: [0.5]
    delta: [5.0]
    r: [1.7]
    size: [240]
    start: [layers D=0.2, layers D=0.5]
  - engine: events
    rounds: 1800
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    r: [1.7]
    size: [240]
    start: [layers D=0.2, layers D=0.5]
  - rounds: 10000
    alpha: [2.0]
    delta: [1.8]
    punishment: [adaptive]
    r: [4.5]
    size: [240]
    snapshots: [0, 100, 2000, 6000]
    start: [random]
  - rounds: 6000
    alpha: [2.0]
    delta: [1.8]
    punishment: [steady]
    r: [4.5]
    size: [240]
    snapshots: [0, 10, 200, 6000]
    start: [random]
- name: competition
  kind: outcomes
  against: size
  caption: How Figure 4's adaptive run ends, against lattice size.
  engine: events
  rounds: 20000
  target: claims
  alpha: [2.0]
  delta: [1.8]
  r: [4.5]
  size: [120, 240, 480]
  start: [random]
- name: interface
  kind: curves
  against: time
  caption: The roughness of Figure 2's interface, and the punishing activity.
  rounds: 1000
  scale: log
  target: claims
  alpha: [1.0]
  delta: [7.4]
  observable: [roughness, mean_activity]
  punishment: [adaptive, steady]
  r: [2.8]
  size: [62]
  start: [rough]
- name: interface_starts
  kind: curves
  against: time
  caption: Figure 2's interface from ten rough starts, by two measures of its roughness.
  rounds: 1000
  scale: log
  target: claims
  alpha: [1.0]
  delta: [7.4]
  observable: [roughness, front_width, mean_activity]
  punishment: [adaptive, steady]
  r: [2.8]
  size: [62]
  start: [rough, rough rows=1 reach=3, rough rows=1 reach=12, rough rows=8 reach=12, comb rows=2 reach=4, comb rows=6 reach=6,
    zigzag rows=4 reach=4, zigzag rows=15 reach=12, fringe reach=2, fringe reach=8]
  y_axis: {scale: log}
- name: cycle
  kind: conversions
  caption: Who invades whom in the running state of Figure 3.
  engine: events
  rounds: 3000
  target: claims
  alpha: [0.5]
  cases:
  - {seeds: 40}
  - start: [layers D=0.2, layers D=0.5]
  delta: [5.0]
  r: [1.7]
  size: [240]
  snapshots: [1000, 1250, 1500, 1750, 2000, 2250, 2500, 2750, 3000]
  start: [layers]
- name: borders
  kind: profile
  caption: Where adaptive punishers live, in Figures 2 to 4 and in the mixed phase.
  engine: events
  rounds: 2000
  target: claims
  cases:
  - alpha: [1.0]
    delta: [7.4]
    r: [2.8]
    size: [62]
    start: [rough]
  - alpha: [0.5]
    delta: [5.0]
    r: [1.7]
    size: [240]
    start: [layers]
  - alpha: [2.0]
    delta: [1.8]
    r: [4.5]
    size: [240]
    start: [random]
  - rounds: 2000
    alpha: [0.5]
    delta: [0.3]
    r: [3.8]
    size: [80]
  snapshots: [499, 500, 1199, 1200, 1999, 2000]
- name: costs
  kind: costs
  caption: What punishing costs, in Figures 2 to 4 and in the mixed phase.
  target: claims
  cases:
  - rounds: 30000
    alpha: [1.0]
    delta: [7.4]
    punishment: [adaptive]
    r: [2.8]
    size: [62]
    snapshots: [1, 3, 10, 500]
    start: [rough]
  - rounds: 30000
    alpha: [1.0]
    delta: [7.4]
    punishment: [steady]
    r: [2.8]
    size: [62]
    snapshots: [2, 5, 10, 20]
    start: [rough]
  - rounds: 6000
    alpha: [0.5]
    delta: [5.0]
    punishment: [adaptive]
    r: [1.7]
    size: [240]
    snapshots: [0, 500, 1000, 1800]
    start: [layers]
  - rounds: 1800
    alpha: [0.5]
    delta: [5.0]
    punishment: [steady]
    r: [1.7]
    size: [240]
    snapshots: [0, 500, 1000, 1800]
    start: [layers]
  - rounds: 10000
    alpha: [2.0]
    delta: [1.8]
    punishment: [adaptive]
    r: [4.5]
    size: [240]
    snapshots: [0, 100, 2000, 6000]
    start: [random]
  - rounds: 6000
    alpha: [2.0]
    delta: [1.8]
    punishment: [steady]
    r: [4.5]
    size: [240]
    snapshots: [0, 10, 200, 6000]
    start: [random]
  - rounds: 2000
    alpha: [0.5]
    delta: [0.3]
    punishment: [adaptive, steady]
    r: [3.8]
    size: [80]
- name: costs_growth
  kind: costs
  against: time
  caption: What adaptive punishment costs where the cooperators survive, against time and lattice size.
  seeds: 4
  target: claims
  cases:
  - engine: events
    rounds: 10000
    alpha: [1.0]
    delta: [7.4]
    r: [2.8]
    size: [62, 240, 480]
    start: [rough]
  - engine: events
    rounds: 10000
    alpha: [0.5]
    delta: [5.0]
    r: [1.7]
    size: [120, 240, 480]
    start: [layers]
  - engine: events
    rounds: 20000
    seeds: 20
    alpha: [2.0]
    delta: [1.8]
    r: [4.5]
    size: [120, 240, 480]
    start: [random]
  - rounds: 2000
    alpha: [0.1]
    delta: [0.6]
    r: [2.5]
    size: [64, 200]
  - rounds: 2000
    alpha: [0.5]
    delta: [0.3]
    r: [3.8]
    size: [64, 200]
  - rounds: 2000
    alpha: [2.0]
    delta: [0.4]
    r: [4.3]
    size: [64, 200]
- name: figure1_large
  kind: phase_diagram
  caption: Figure 1 on the smallest lattice that the paper uses.
  compared_with: figure1
  engine: lanes
  marks_label: quoted in the paper
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: figure1_large
  target: large
  marks:
  - {delta: 0.0, r: 3.74}
  - {delta: 0.0, r: 5.49}
  - {alpha: 0.5, delta: 6.5, r: 1.0}
  - {alpha: 0.5, r: 2.7}
  - {alpha: 1.0, r: 2.48}
  - {alpha: 2.0, r: 3.99}
  panels:
  - alpha: [0.1]
    delta: [0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 2.0]
  - alpha: [0.5]
    delta: [0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 6.4, 7.0]
  - alpha: [1.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  - alpha: [2.0]
    delta: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 2.0, 3.0, 4.0, 6.0, 10.0, 14.0, 20.0]
  scan:
    axis: r
    error: 0.04
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 10200, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.03}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.01}
    - {rounds: 6800, seeds: 4, size: 200, step: 0.01}
- name: advantage_large
  kind: advantage
  caption: Which model sustains cooperation at the lower r, in finer steps, and from a random start on the smallest lattice
    that the paper uses.
  target: effectiveness
  alpha: [0.1, 0.5, 1.0, 2.0]
  cases:
  - rounds: 1000
    seeds: 6
    delta: [0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0]
    punishment: [adaptive]
    size: [200]
    start: [random D=0.5]
  - rounds: 1000
    seeds: 6
    delta: [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0]
    punishment: [steady]
    size: [200]
    start: [random D=0.5]
  - rounds: 5000
    seeds: 4
    delta: [0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0]
    punishment: [adaptive]
    size: [40, 80]
    start: [layers D=0.5 P=0.5]
  - rounds: 5000
    seeds: 4
    delta: [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0]
    punishment: [steady]
    size: [40, 80]
    start: [layers D=0.5 P=0.5]
  r: {from: 1.0, to: 5.7, step: 0.1}
- name: precision_survival
  kind: thresholds
  caption: Where the cooperators' density vanishes, without punishment and with it.
  line: survival
  method: onset
  points: 16
  reach: 0.05
  rounds: 20000
  target: precision
  alpha: [0.5]
  cases:
  - seeds: 5
    delta: [0.0, 0.2]
    size: [64, 128, 256]
  - seeds: 4
    delta: [0.0]
    size: [400]
  figure:
    points:
    - label: the paper's 3.74
      of: {delta: '0'}
      y: [3.74]
  scan:
    axis: r
    error: 0.04
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {rounds: 10200, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.03}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.01}
- name: precision_dominance
  kind: thresholds
  caption: Where the defectors' density decays critically, without punishment.
  engine: events
  line: dominance
  method: decay
  points: 12
  reach: 0.16
  rounds: 48000
  seeds: 4
  target: precision
  alpha: [0.5]
  delta: [0.0]
  figure:
    points:
    - label: the paper's 5.49
      y: [5.49]
  scan:
    axis: r
    error: 0.04
    most_rounds: 13600
    range: [1.0, 6.0]
    stages:
    - {rounds: 10200, seeds: 1, size: 48, step: 0.17}
    - {rounds: 3400, seeds: 2, size: 48, step: 0.03}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.01}
  size: [150, 300, 600]
- name: precision_fine
  kind: thresholds
  caption: The fine at which a front stands still at r = 1, against lattice size and run length.
  engine: events
  line: dominance
  method: front
  points: 6
  reach: 0.3
  rounds: 10000
  seeds: 4
  target: precision
  alpha: [0.5]
  figure:
    points:
    - label: the paper's 6.5
      y: [6.5]
  r: [1.0]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 1.0}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.1}
  size: [128, 256, 512]
  start: [slab, diagonal]
- name: precision_limits
  kind: thresholds
  caption: The line between D and C at Δ = 70, against lattice size and run length.
  engine: events
  line: survival
  method: front
  points: 6
  reach: 0.03
  rounds: 10000
  seeds: 4
  target: precision
  alpha: [1.0, 2.0]
  delta: [70.0]
  figure:
    points:
    - label: the paper's 2.48
      of: {alpha: '1'}
      y: [2.48]
    - label: the paper's 3.99
      of: {alpha: '2'}
      y: [3.99]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [128, 256, 512]
  start: [slab, diagonal]
- name: precision_droplets
  kind: thresholds
  caption: Where a droplet of either phase neither grows nor shrinks, at Δ = 70, against lattice size.
  engine: events
  line: survival
  method: front
  points: 8
  reach: 0.12
  rounds: 4000
  seeds: 4
  target: precision
  alpha: [1.0, 2.0]
  delta: [70.0]
  figure:
    points:
    - label: the paper's 2.48
      of: {alpha: '1'}
      y: [2.48]
    - label: the paper's 3.99
      of: {alpha: '2'}
      y: [3.99]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [128, 256, 512]
  start: [droplet C=0.35, droplet D=0.35]
- name: precision_fine_droplets
  kind: thresholds
  caption: The fine at which a droplet of either phase neither grows nor shrinks at r = 1, against lattice size.
  engine: events
  line: dominance
  method: front
  points: 8
  reach: 0.7
  rounds: 4000
  seeds: 4
  target: precision
  alpha: [0.5]
  figure:
    points:
    - label: the paper's 6.5
      y: [6.5]
  r: [1.0]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 1.0}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.1}
  size: [128, 256, 512]
  start: [droplet C=0.35, droplet D=0.35]
- name: precision_wedge
  kind: phase_diagram
  caption: The tip of the mixed phase at α = 0.5, on a larger lattice.
  engine: lanes
  marks_label: the end of the mixed phase in the paper
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: precision_wedge
  target: precision
  marks:
  - {r: 2.7}
  panels:
  - alpha: [0.5]
    delta: [1.0, 1.05, 1.1, 1.15]
  scan:
    axis: r
    error: 0.005
    most_rounds: 20400
    range: [2.5, 3.1]
    stages:
    - {rounds: 3400, seeds: 2, size: 48, step: 0.04}
    - {rounds: 6800, seeds: 4, size: 80, step: 0.005}
    - {rounds: 10200, seeds: 4, size: 160, step: 0.0025}
- name: precision_cheap
  kind: phase_diagram
  caption: Three columns of Figure 1 at α = 0.1, on a larger lattice and down to r = 0.7.
  engine: lanes
  punishment: adaptive
  reading: once/second_round
  stepped: delta
  table: precision_cheap
  target: precision
  panels:
  - alpha: [0.1]
    delta: [1.0, 1.2, 1.6]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [0.7, 2.5]
    stages:
    - {rounds: 6800, seeds: 2, size: 64, step: 0.06}
    - {rounds: 13600, seeds: 4, size: 160, step: 0.01}
- {name: readings, kind: readings, caption: Three claims under each of the twelve readings., target: readings}
- name: readings_fine
  kind: thresholds
  caption: The fine at which a front stands still at r = 1, under each reading.
  line: dominance
  method: front
  points: 24
  reach: 2.4
  rounds: 3000
  seeds: 4
  target: readings
  alpha: [0.5]
  figure:
    points:
    - label: the paper's 6.5
      x: [6.5]
  r: [1.0]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  scan:
    axis: delta
    error: 0.02
    most_rounds: 0
    range: [0.0, 31.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 1.0}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.1}
  size: [96]
  start: [slab, diagonal]
- name: readings_limit
  kind: thresholds
  caption: The line between D and C at α = 1 and the largest fines, under each reading.
  line: survival
  method: front
  points: 16
  reach: 0.12
  rounds: 4000
  seeds: 6
  target: readings
  alpha: [1.0]
  delta: [70.0, 100.0]
  figure:
    points:
    - label: the paper's 2.48
      x: [2.48]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  scan:
    axis: r
    error: 0.02
    most_rounds: 0
    range: [1.0, 6.0]
    stages:
    - {rounds: 1000, seeds: 1, size: 48, step: 0.17}
    - {rounds: 2000, seeds: 4, size: 48, step: 0.02}
  size: [128]
  start: [slab, diagonal]
- name: readings_competition
  kind: outcomes
  caption: How Figure 4's adaptive run ends, under each reading.
  rounds: 10000
  target: readings
  alpha: [2.0]
  delta: [1.8]
  punishment: [adaptive]
  r: [4.5]
  reading: [once/second_round, once/every_round, once/unless_raised, once/unless_spread, per_group/second_round, per_group/every_round,
    per_group/unless_raised, per_group/unless_spread, neighbours/second_round, neighbours/every_round, neighbours/unless_raised,
    neighbours/unless_spread]
  size: [240]
  snapshots: [0, 100, 2000, 6000]
  start: [random]
- name: nucleation
  kind: outcomes
  against: size
  caption: Which steady strategies survive a random start at the parameters of Figure 3, against lattice size and for four
    sets of shares.
  engine: events
  rounds: 5000
  target: nucleation
  alpha: [0.5]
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
  delta: [5.0]
  figure:
    points:
    - label: the paper's 7000
      x: [7000.0]
  punishment: [steady]
  r: [1.7]
- name: cycle_life
  kind: outcomes
  against: size
  caption: Whether that cycle lasts ten and twenty times as long, against lattice size.
  engine: events
  target: nucleation
  alpha: [0.5]
  cases:
  - rounds: 50000
    size: [125, 250, 500]
  - rounds: 100000
    seeds: 10
    size: [64, 125, 250]
    start: [layers]
  delta: [5.0]
  punishment: [steady]
  r: [1.7]
