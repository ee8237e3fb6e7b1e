# Lo and Chuang's tables 1 to 4, with eight routers for their type C, a fully connected network.
#   mplsemu study labs/papers/lo-chuang-c.yaml
name: lo-chuang-c
defaults: {capacity: 25M}  # each way: the paper's link has 50 units for both
tunnels: random:200        # for plan and run; study draws its own
protection: {scheme: combined-min-cost, against: links, options: {fallback: none}}
study:
  schemes: [random-backup, min-cost, "combined-min-cost:adjust-iterations=0", combined-min-cost]
  loads: [200, 1000]       # the paper's medium and heavy load
  seeds: 4                 # the paper has 50
  measures: [blocking, abcc, ns1, ns2, spare, gap, rounded-gap]
links:
  - [A, B]
  - [A, C]
  - [A, D]
  - [A, E]
  - [A, F]
  - [A, G]
  - [A, H]
  - [B, C]
  - [B, D]
  - [B, E]
  - [B, F]
  - [B, G]
  - [B, H]
  - [C, D]
  - [C, E]
  - [C, F]
  - [C, G]
  - [C, H]
  - [D, E]
  - [D, F]
  - [D, G]
  - [D, H]
  - [E, F]
  - [E, G]
  - [E, H]
  - [F, G]
  - [F, H]
  - [G, H]
