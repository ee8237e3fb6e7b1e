format-version: 1
name: West
router-id: 10.255.0.1
first-label: 1000
interfaces:
  - {name: eth1, address: 10.0.0.1/30, capacity: 100M, link: West-North, delay: 1ms}
  - {name: eth2, address: 10.0.0.9/30, capacity: 80M, link: West-Middle, delay: 1ms}
  - {name: eth3, address: 10.0.0.17/30, capacity: 60M, link: West-South, delay: 3ms}
  - {name: eth4, address: 10.128.1.1/24, passive: true}
tunnels:
  - {name: bulk, id: 1, tail: 10.255.0.3, bandwidth: 70M, multipath: {paths: [[10.0.0.2, 10.0.0.6], [10.0.0.10, 10.0.0.14], [10.0.0.18, 10.0.0.22]], splits: [{pattern: 0, shares: [0.571428571, 0.428571429, 0], failures: []}, {pattern: 1, shares: [0, 0.571428571, 0.428571429], failures: [{kind: link, value: 167772161}, {kind: link, value: 167772165}, {kind: router, value: 184483842}]}, {pattern: 2, shares: [0.571428571, 0, 0.428571429], failures: [{kind: link, value: 167772169}, {kind: link, value: 167772173}, {kind: router, value: 184483844}]}, {pattern: 4, shares: [0.571428571, 0.428571429, 0], failures: [{kind: link, value: 167772177}, {kind: link, value: 167772181}, {kind: router, value: 184483845}]}, {pattern: 7, shares: [0, 0, 0], failures: [{kind: router, value: 184483841}, {kind: router, value: 184483843}]}]}, prefixes: [10.128.3.0/24]}
protection: {scheme: spm, against: nodes}
daemon: {listen: "0.0.0.0:9400"}
