# Five routers: the example network of Liu, Tipper and Siripongwutikorn.
#
#     B ------- C
#    / \       / \
#   A   \     /   D
#    \   \   /   /
#     `--- E ---'
#
# No link carries both working paths, so no single failure needs both backups, and they share capacity where they meet.
name: first-failover
defaults: {capacity: 1G, delay: 2ms}
routers: [A, B, C, D, E]
links:
  - [A, B]
  - [A, E]
  - [B, C]
  - [B, E]
  - [C, D]
  - [C, E]
  - [D, E]
tunnels:
  - {name: video, from: A, to: C, bandwidth: 100M, path: [A, B, C]}
  - {name: voice, from: D, to: C, bandwidth: 100M}
protection: {scheme: ssr, against: links}
events:
  - {at: 1s, fail: {link: [B, C]}}                 # the carrier drops, and B notices at once
  - {at: 2s, repair: {link: [B, C]}}               # five seconds later, video moves back without loss
  - {at: 10s, fail: {link: [B, C], mode: silent}}  # frames just vanish, and BFD has to notice
expect: {max-outage: 50ms}
