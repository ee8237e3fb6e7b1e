format-version: 1
name: A
router-id: 10.255.0.1
first-label: 1000
interfaces:
  - {name: eth1, address: 10.0.0.1/30, capacity: 1G, te-delay: 1ms, link: A-B, delay: 1ms}
  - {name: eth2, address: 10.0.0.14/30, capacity: 1G, metric: 2, te-delay: 1ms, rsvp: false, link: D-A, delay: 1ms}
  - {name: eth3, address: 10.128.1.1/24, passive: true}
tunnels:
  - {name: east, id: 1, tail: 10.255.0.3, bandwidth: 100M, prefixes: [10.128.3.0/24]}
protection: {wait-to-restore: 1s}
daemon: {listen: "0.0.0.0:9400"}
