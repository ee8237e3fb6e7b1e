format-version: 1
name: A
router-id: 10.255.0.1
first-label: 1000
interfaces:
  - {name: eth1, address: 10.0.0.1/30, capacity: 100M, link: A-W1, delay: 1ms}
  - {name: eth2, address: 10.0.0.5/30, capacity: 100M, link: A-W2, delay: 1ms}
tunnels:
  - {name: video, id: 1, tail: 10.255.0.9, bandwidth: 10M}
domain: {number: 0, secret: 2041907127, blocks: [{first: 10.255.0.1, last: 10.255.0.3, domain: 0}, {first: 10.255.0.4, last: 10.255.0.8, domain: 1}, {first: 10.255.0.9, last: 10.255.0.9, domain: 2}]}
protection: {scheme: map-and-route, against: nodes}
daemon: {listen: "0.0.0.0:9400"}
