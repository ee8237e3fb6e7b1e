# Slow routers with tiny control queues, which overflow at every change. For example:
#   mplsemu check labs/overload.yaml --seeds 200 --vary protection.scheme=ssr,spm,bypass,detour,segments,ssp
name: overload
defaults: {capacity: 100M, delay: 1ms, bandwidth: 10M}
links: [[A, B], [B, C], [C, D], [D, E], [E, F], [F, A], [B, E], [A, D], [C, F]]
tunnels:
  - {name: voice, from: A, to: C, setup-priority: 0}
  - {name: video, from: A, to: C, bandwidth: 20M, setup-priority: 3}
  - {name: web, from: A, to: C}
  - {name: mail, from: A, to: E}
  - {name: replies, from: C, to: A}
  - {name: storage, from: B, to: F, bandwidth: 20M}
  - {name: logs, from: D, to: B}
  - {name: billing, from: F, to: D}
protection: {against: nodes}
detection: {bfd: {interval: 20ms}, lsp-bfd: {interval: 50ms}}
processing: {model: queued, control: 1ms, switch: 1ms, computation: 2ms, queue: 4}
events:
  - {at: 1s, fail: {link: [A, B]}}
