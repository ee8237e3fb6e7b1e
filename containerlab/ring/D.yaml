format-version: 1
name: D
router-id: 10.255.0.4
first-label: 4000
interfaces:
  - {name: eth1, address: 10.0.0.10/30, capacity: 1G, metric: 2, te-delay: 1ms, link: C-D, delay: 1ms}
  - {name: eth2, address: 10.0.0.13/30, capacity: 1G, metric: 2, te-delay: 1ms, link: D-A, delay: 1ms}
protection: {wait-to-restore: 1s}
daemon: {listen: "0.0.0.0:9400"}
