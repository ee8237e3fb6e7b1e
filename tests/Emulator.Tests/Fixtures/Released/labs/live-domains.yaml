# Three domains, small enough to run live. No router of west or east ever hears of M, which is inside the middle domain.
#
#       west    |   middle    | east
#        W1 ------ P - M - R ---.
#   A <            |       |     Z
#        W2 ------ Q ----- S ---'
name: live-domains
defaults: {capacity: 100M}
routers:
  A: {domain: west}
  W1: {domain: west}
  W2: {domain: west}
  P: {domain: middle}
  Q: {domain: middle}
  M: {domain: middle}
  R: {domain: middle}
  S: {domain: middle}
  Z: {domain: east}
links: [[A, W1], [A, W2], [W1, P], [W2, Q], [P, Q], [P, M], [M, R], [Q, S], [R, S], [R, Z], [S, Z]]
tunnels:
  - {name: video, from: A, to: Z, bandwidth: 10M}
protection: {scheme: map-and-route, against: nodes}
events:
  - {at: 1s, fail: {link: [Q, S]}}
