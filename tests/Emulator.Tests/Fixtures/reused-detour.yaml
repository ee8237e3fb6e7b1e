# A detour reuses the name of an older one, which a hop still keeps for those that merged into it.
name: overload
defaults: {capacity: 100M, delay: 1ms}
routers: [A, B, C, D, E, F]
links:
  - [A, B]
  - [B, C]
  - [C, D]
  - [D, E]
  - [E, F]
  - [F, A]
  - [B, E]
  - [A, D]
  - [C, F]
tunnels:
  - {name: voice, from: A, to: C, bandwidth: 10M, setup-priority: 0}
  - {name: video, from: A, to: C, bandwidth: 20M, setup-priority: 3}
  - {name: replies, from: C, to: A, bandwidth: 10M}
  - {name: storage, from: B, to: F, bandwidth: 20M}
seed: 25
protection: {scheme: detour, against: nodes}
detection: {bfd: {interval: 20ms}, lsp-bfd: {interval: 50ms}}
processing: {model: queued, control: 1ms, switch: 1ms, computation: 2ms, queue: 4}
events:
  - {at: 1.1ms, fail: {link: [C, F], mode: silent}}
  - {at: 12.5ms, disturb: {corrupt: ospf, share: 0.1, for: 393.5ms}}
  - {at: 64.4ms, fail: {link: [D, E]}}
  - {at: 133.7ms, repair: {link: [D, E]}}
  - {at: 135.5ms, resize: {tunnel: voice, bandwidth: 100M}}
  - {at: 6.9476s, repair: {link: [C, F]}}
