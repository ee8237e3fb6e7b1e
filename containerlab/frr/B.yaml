format-version: 1
name: B
router-id: 10.255.0.2
first-label: 2000
interfaces:
  - {name: eth1, address: 10.0.0.2/30, capacity: 1G, te-delay: 1ms, link: A-B, delay: 1ms}
  - {name: eth2, address: 10.0.0.5/30, capacity: 1G, te-delay: 1ms, link: B-C, delay: 1ms}
protection: {wait-to-restore: 1s}
daemon: {listen: "0.0.0.0:9400"}
