# Four routers in a ring, with a tunnel each way, for real traffic: sudo mplsemu up labs/live-ring.yaml --hosts A,C
#
#     A --- B
#     |     |
#     D --- C
#
name: ring
defaults: {capacity: 1G, delay: 1ms}
links:
  - [A, B]
  - [B, C]
  - {ends: [C, D], metric: 2}
  - {ends: [D, A], metric: 2}
tunnels:
  - {name: east, from: A, to: C, bandwidth: 100M}
  - {name: west, from: C, to: A, bandwidth: 100M}
protection: {wait-to-restore: 1s}
events:
  - {at: 500ms, fail: {link: [B, C]}}
  - {at: 1s, repair: {link: [B, C]}}
  - {at: 4s, fail: {link: [B, C], mode: silent}}
expect: {max-outage: 50ms}
