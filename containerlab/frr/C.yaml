format-version: 1
name: C
router-id: 10.255.0.3
first-label: 3000
interfaces:
  - {name: eth1, address: 10.0.0.6/30, capacity: 1G, te-delay: 1ms, link: B-C, delay: 1ms}
  - {name: eth2, address: 10.0.0.9/30, capacity: 1G, metric: 2, te-delay: 1ms, rsvp: false, link: C-D, delay: 1ms}
  - {name: eth3, address: 10.128.3.1/24, passive: true}
tunnels:
  - {name: west, id: 1, tail: 10.255.0.1, bandwidth: 100M, prefixes: [10.128.1.0/24]}
protection: {wait-to-restore: 1s}
daemon: {listen: "0.0.0.0:9400"}
