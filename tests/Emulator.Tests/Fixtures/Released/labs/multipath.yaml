# A self-protecting multipath over three ways from West to East, of unequal capacity. The plan keeps the busiest link as idle as
# it can be in any failure. When the northern way fails silently, its flows move to the other two, and no other flow has to.
name: multipath
defaults: {capacity: 100M, delay: 1ms}
links:
  - [West, North]
  - [North, East]
  - {ends: [West, Middle], capacity: 80M}
  - {ends: [Middle, East], capacity: 80M}
  - {ends: [West, South], capacity: 60M, delay: 3ms}
  - {ends: [South, East], capacity: 60M, delay: 3ms}
tunnels:
  - {name: bulk, from: West, to: East, bandwidth: 70M}
protection: {scheme: spm, against: nodes}
events:
  - {at: 1s, fail: {link: [North, East], mode: silent}}
  - {at: 2s, repair: {link: [North, East]}}
expect: {max-outage: 50ms}
