# Lo and Chuang's tables 1 to 4, with NSFNET for their type D, a loosely connected network.
#   mplsemu study labs/papers/lo-chuang-d.yaml
name: lo-chuang-d
defaults: {capacity: 25M}  # each way: the paper's link has 50 units for both
tunnels: random:200        # for plan and run; study draws its own
protection: {scheme: combined-min-cost, against: links, options: {fallback: none}}
study:
  schemes: [random-backup, min-cost, "combined-min-cost:adjust-iterations=0", combined-min-cost]
  loads: [200, 1000]       # the paper's medium and heavy load
  seeds: 10                # the paper has 50
  measures: [blocking, abcc, ns1, ns2, spare, gap, rounded-gap]
network: ../networks/nsfnet.yaml
