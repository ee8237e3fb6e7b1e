# The links carry all four tunnels, and are too thin to protect them. Each is upgraded in modules, and the long haul costs more.
#
#   mplsemu plan labs/upgrades.yaml
#   mplsemu dimension labs/upgrades.yaml --out upgraded.yaml
#   mplsemu sweep upgraded.yaml
name: upgrades
defaults:
  capacity: 10G
  modules: [{capacity: 10G, price: 10}, {capacity: 40G, price: 25}]
links:
  - [A, B]
  - [B, C]
  - [C, D]
  - [D, E]
  - [E, A]
  - {ends: [B, E], modules: [{capacity: 10G, price: 40}]}
tunnels:
  - {name: video, from: A, to: C, bandwidth: 8G}
  - {name: backup, from: B, to: E, bandwidth: 9G}
  - {name: voice, from: E, to: D, bandwidth: 3G}
  - {name: web, from: A, to: D, bandwidth: 6G}
