# A daemon's configuration of format version 1, with every key of its own. It must always open: do not change it.
format-version: 1
name: São Paulo
router-id: 10.255.0.1
first-label: 1000
interfaces:
  - {name: eth1, address: 10.0.0.1/30, capacity: 1G, metric: 5, srlgs: [7, 8], link: coast, delay: 2ms, loss: 0.01}
  - {name: eth2, address: 10.0.0.5/30, mac: "02:00:00:00:00:2a", mtu: 9000, rsvp: false, fault: silent, send-loss: 1}
  - {name: eth3, address: 10.0.0.9/30, foreign: true}
  - {name: eth4, address: 10.128.1.1/24, passive: true}
tunnels:
  - name: video
    id: 1
    tail: 10.255.0.3
    bandwidth: 10M
    path: [10.0.0.2, 10.0.0.14]
    setup-priority: 3
    hold-priority: 2
    protection-level: 0.5
    planned: {working: [10.0.0.2, 10.0.0.14], backup: [10.0.0.10]}
    prefixes: [10.128.3.0/24]
  - {name: best effort, id: 2, tail: 10.255.0.2, bandwidth: 0, protected: false}
domain:
  number: 0
  secret: 12345
  blocks: [{first: 10.255.0.1, last: 10.255.0.2, domain: 0}, {first: 10.255.0.3, last: 10.255.0.9, domain: 1}]
protection: {scheme: map-and-route, against: nodes, wait-to-restore: 1s}
detection: {bfd: {interval: 3.3ms, multiplier: 4}}
authentication: {key: open sesame}
daemon:
  listen: "[::1]:9500"
  token-file: token
  namespace: lab.A
  probe-interval: 5ms
  queue-frames: 4096
  real-time: false
