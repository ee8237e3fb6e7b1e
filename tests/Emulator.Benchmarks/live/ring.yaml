# The ring of the FRRouting baseline. Its links add no delay.
name: benchmark
defaults: {capacity: 1G, delay: 0}
links:
  - {ends: [r1, r2], metric: 10}
  - {ends: [r2, r3], metric: 10}
  - {ends: [r3, r4], metric: 20}
  - {ends: [r4, r1], metric: 20}
tunnels:
  - {name: there, from: r1, to: r3, bandwidth: 100M}
  - {name: back, from: r3, to: r1, bandwidth: 100M}
protection: {wait-to-restore: 200ms}
