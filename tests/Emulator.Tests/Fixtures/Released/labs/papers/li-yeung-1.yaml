# Li and Yeung's figures 7, 9 and 11. The size, capacities and requests are those of their Topology I; the layout is ours.
#   mplsemu study labs/papers/li-yeung-1.yaml
name: li-yeung-1
defaults: {capacity: 60M, bandwidth: 5M}
tunnels: random:60  # for plan and run; study draws its own
protection: {scheme: scw, against: links, options: {fallback: none}}
study:
  schemes: [fir, sbw, saw, scw, kodialam, xiong]
  bandwidths: [3M, 4M, 5M, 6M, 7M, 8M]
  loads: [50, 100, 150, 200, 250, 300]
  seeds: 100        # the paper has 15
  measures: [blocking, working-hops, backup-hops, redundancy]
links:
  - {ends: [R2, R3], capacity: 240M}
  - {ends: [R2, R11], capacity: 240M}
  - {ends: [R3, R6], capacity: 240M}
  - {ends: [R3, R7], capacity: 240M}
  - {ends: [R6, R11], capacity: 240M}
  - {ends: [R7, R9], capacity: 240M}
  - {ends: [R7, R10], capacity: 240M}
  - {ends: [R9, R10], capacity: 240M}
  - {ends: [R10, R11], capacity: 240M}
  - [R1, R2]
  - [R1, R3]
  - [R1, R4]
  - [R2, R5]
  - [R3, R4]
  - [R4, R8]
  - [R4, R9]
  - [R5, R6]
  - [R5, R12]
  - [R6, R7]
  - [R8, R9]
  - [R9, R15]
  - [R10, R13]
  - [R10, R14]
  - [R11, R12]
  - [R11, R13]
  - [R12, R13]
  - [R13, R14]
  - [R14, R15]
