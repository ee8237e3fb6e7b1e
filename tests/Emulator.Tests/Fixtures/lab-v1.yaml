# A lab of format version 1, with every kind of key. It must open whole in every later release: never edit it.
format-version: 1
name: version-1
defaults: {capacity: 1G, delay: 2ms, metric: 2, bandwidth: 5M}
routers:
  A: {lon: 4.9, lat: 52.4, domain: west}
  B: {domain: west}
  C: {domain: east}
  D: {domain: east}
links:
  - [A, B]
  - {ends: [B, C], name: long, capacity: 100M, delay: 3ms, metric: 3, srlgs: [duct], cost: 2}
  - {ends: [C, D], cost: {price: 1.5, exponent: 0.9, module: 10M}}
  - {ends: [D, A], capacity: unlimited}
scenarios:
  - {name: storm, links: [[A, B], [B, C]]}
tunnels:
  - {name: video, from: A, to: C, bandwidth: 10M, path: [A, B, C], setup-priority: 3, hold-priority: 2}
  - {name: bulk, from: D, to: B, protected: false}
  - {name: half, from: B, to: A, protection-level: 0.5}
seed: 7
protection: {scheme: ssr, against: srlgs, wait-to-restore: 500ms, options: {orders: 4}}
detection: {bfd: {interval: 5ms, multiplier: 4}, hold-off: 1ms}
flooding: {fmt: false}
signalling: {notification: path-err}
authentication: {key: secret}
processing: {switch: 200us}
probes: {interval: 500us}
faults:
  - {drop: resv, from: C, nth: 1}
events:
  - {at: 1s, fail: {link: long, mode: silent, from: B}, expect: {video: [1ms, 50ms]}}
  - {at: 2s, repair: {link: [B, C]}}
  - {at: 5s, reroute: {tunnel: video, path: [A, D, C]}}
  - {at: 6s, add: {name: late, from: C, to: D}}
  - {at: 7s, remove: {tunnel: bulk}}
  - {at: 8s, disturb: {delay: ospf, by: 5ms, share: 0.5, for: 1s}}
expect: {max-outage: 50ms, max-blocked: 0}
