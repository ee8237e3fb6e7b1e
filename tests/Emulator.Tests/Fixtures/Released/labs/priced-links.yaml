# Spare capacity that is not all alike: a leased link, one bought in modules, and a flood that cuts two links at once.
#
#   mplsemu compare labs/priced-links.yaml
#   mplsemu run labs/priced-links.yaml
name: priced-links
defaults: {capacity: 1G, cost: {exponent: 0.8}}       # an economy of scale
links:
  - [A, B]
  - [A, E]
  - [B, C]
  - {ends: [B, E], cost: 5}                           # leased: 5 for each Mbit/s
  - [C, D]
  - {ends: [C, E], cost: {price: 0.3, module: 155M}}  # bought in whole STM-1s
  - [D, E]
scenarios:
  - {name: flood, links: [[B, C], [C, E]]}
tunnels:
  - {name: video, from: A, to: C, bandwidth: 100M, path: [A, B, C]}
  - {name: voice, from: D, to: C, bandwidth: 40M}
  - {name: bulk, from: B, to: C, bandwidth: 400M, protection-level: 0.25}
protection: {scheme: optimal}
events:
  - {at: 1s, fail: {srlg: flood}}
expect: {max-outage: 50ms}
