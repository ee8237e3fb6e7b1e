# A small operator's backbone through a maintenance window: four core routers, and four edge routers that each hang on two.
# A tunnel grows, a bundle loses a member, and the core router P2 is drained, switched off and brought back. No probe is lost.
# While P2 is drained, PE1 and PE2 have one fibre left, and the run names the tunnels that it alone could take down.
name: operator
defaults: {capacity: 10G, reservable: 90%, metric: 10}
routers:
  P1: {lon: 4.9, lat: 52.4}
  P2: {lon: 8.7, lat: 50.1}
  P3: {lon: 8.5, lat: 47.4}
  P4: {lon: 2.4, lat: 48.9}
  PE1: {lon: 7.5, lat: 52.3}
  PE2: {lon: 11.6, lat: 48.1}
  PE3: {lon: 4.8, lat: 45.8}
  PE4: {lon: 1.1, lat: 51.3}
links:
  - {ends: [P1, P2], capacity: 40G, members: 4, min-members: 2, affinities: [fibre], srlgs: [rhine]}
  - {ends: [P2, P3], capacity: 40G, members: 4, min-members: 2, affinities: [fibre]}
  - {ends: [P3, P4], capacity: 20G, members: 2, affinities: [fibre]}
  - {ends: [P4, P1], capacity: 20G, members: 2, affinities: [fibre]}
  - {ends: [P1, P3], metric: 15, te-metric: 25, affinities: [leased], srlgs: [rhine], bfd: {interval: 50ms}}
  - {ends: [PE1, P1], affinities: [fibre]}
  - {ends: [PE1, P2], affinities: [fibre]}
  - {ends: [PE2, P2], affinities: [fibre]}
  - {ends: [PE2, P3], affinities: [fibre], reverse: {metric: 20}}
  - {ends: [PE3, P3], affinities: [fibre]}
  - {ends: [PE3, P4], affinities: [fibre]}
  - {ends: [PE4, P4], affinities: [fibre]}
  - {ends: [PE4, P1], affinities: [fibre]}
  - {ends: [PE1, PE3], capacity: 1G, delay: 25ms, metric: 100, affinities: [satellite], reverse: {capacity: 200M}}
  - {ends: [PE2, PE4], metric: 1000, te: false, bfd: false}     # management only
tunnels:
  - {name: voice, from: PE1, to: PE3, bandwidth: 500M, two-way: true, max-delay: 10ms, metric-type: delay,
     setup-priority: 1, scheme: [bypass, ssr]}
  - {name: video, from: PE1, to: PE2, bandwidth: 3G, include: {any: [fibre]}, setup-priority: 3}
  - {name: bank, from: PE4, to: PE2, bandwidth: 1G, exclude: {affinities: [satellite, leased]}, setup-priority: 2,
     path-options: [[PE4, P1, P2, PE2], [PE4, {loose: P3}, PE2], dynamic], backup: {path: [PE4, P4, P3, PE2]}}
  - {name: cloud, from: PE3, to: PE4, bandwidth: 4G, max-hops: 3, exclude: {links: [P1-P3]}}
  - {name: peering, from: PE2, to: PE4, bandwidth: 2G, scheme: bypass, exclude: {affinities: [satellite]}, setup-priority: 5}
  - {name: archive, from: PE3, to: PE1, bandwidth: 2G, backup: {bandwidth: 0}}
bypasses:
  - {at: P2, protects: P1-P2, path: [P2, P3, P4, P1]}
protection: {scheme: ssr, against: srlgs, options: {guarantee: desired}}
signalling: {preemption: soft}
events:
  - {at: 1s, resize: {tunnel: video, bandwidth: 5G}}
  - {at: 3s, fail: {link: [P3, P4], members: 1}}
  - {at: 5s, repair: {link: [P3, P4], members: 1}}
  - {at: 7s, drain: {router: P2}}
  - {at: 10s, fail: {router: P2}, expect: {voice: 0ms, video: 0ms, bank: 0ms, archive: 0ms}}
  - {at: 15s, repair: {router: P2}}
  - {at: 25s, undrain: {router: P2}}
  - {at: 35s, change: {link: [P1, P3], te-metric: 5}}
expect: {max-outage: 50ms, max-blocked: 0, max-unprotected: 0}
