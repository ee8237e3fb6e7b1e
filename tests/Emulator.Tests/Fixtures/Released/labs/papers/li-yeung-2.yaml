# Li and Yeung's figures 8, 10 and 12. The size, capacities and requests are those of their Topology II; the layout is ours.
#   mplsemu study labs/papers/li-yeung-2.yaml
name: li-yeung-2
defaults: {capacity: 120M, bandwidth: 5M}
tunnels: random:60  # for plan and run; study draws its own
protection: {scheme: scw, against: links, options: {fallback: none}}
study:
  schemes: [fir, sbw, saw, scw, kodialam, xiong]
  bandwidths: [3M, 4M, 5M, 6M]
  loads: [200, 300, 400, 500, 600, 700]
  seeds: 100        # the paper has 15
  measures: [blocking, working-hops, backup-hops, redundancy]
links:
  - {ends: [Stockton, Cheyenne], capacity: 480M}
  - {ends: [Stockton, Anaheim], capacity: 480M}
  - {ends: [Anaheim, FortWorth], capacity: 480M}
  - {ends: [Cheyenne, KansasCity], capacity: 480M}
  - {ends: [KansasCity, Chicago], capacity: 480M}
  - {ends: [KansasCity, FortWorth], capacity: 480M}
  - {ends: [Chicago, NewYork], capacity: 480M}
  - {ends: [NewYork, Washington], capacity: 480M}
  - {ends: [Washington, Atlanta], capacity: 480M}
  - {ends: [Atlanta, FortWorth], capacity: 480M}
  - [Seattle, Stockton]
  - [Seattle, Cheyenne]
  - [Seattle, Chicago]
  - [SanJose, Stockton]
  - [SanJose, Anaheim]
  - [Stockton, KansasCity]
  - [Cheyenne, Chicago]
  - [Chicago, Washington]
  - [Chicago, Boston]
  - [Boston, NewYork]
  - [KansasCity, Washington]
  - [Atlanta, Orlando]
  - [Orlando, Houston]
  - [Houston, FortWorth]
  - [Chicago, Atlanta]
  - [Denver, Cheyenne]
  - [Denver, FortWorth]
  - {ends: [Seattle, SanJose], capacity: 30M}
  - {ends: [Anaheim, Denver], capacity: 30M}
  - {ends: [Denver, KansasCity], capacity: 30M}
  - {ends: [Houston, Atlanta], capacity: 30M}
  - {ends: [Orlando, Washington], capacity: 30M}
  - {ends: [Boston, Washington], capacity: 30M}
