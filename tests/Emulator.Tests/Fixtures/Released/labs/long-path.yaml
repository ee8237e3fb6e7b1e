# A long path beside a second one: what distance from the head-end does to an outage.
#
#   A1 - A2 - A3 - A4 - A5 - A6 - A7 - A8
#   |    |    |    |    |    |    |    |
#   B1 - B2 - B3 - B4 - B5 - B6 - B7 - B8
#
# Under local repair the router before the failure switches, so the first link and the last cost the same. With --scheme ssr
# the news must first reach A1, and the last link misses the expectation.
name: long-path
defaults: {capacity: 1G, delay: 5ms}
links:
  - [A1, A2]
  - [A2, A3]
  - [A3, A4]
  - [A4, A5]
  - [A5, A6]
  - [A6, A7]
  - [A7, A8]
  - [B1, B2]
  - [B2, B3]
  - [B3, B4]
  - [B4, B5]
  - [B5, B6]
  - [B6, B7]
  - [B7, B8]
  - [A1, B1]
  - [A2, B2]
  - [A3, B3]
  - [A4, B4]
  - [A5, B5]
  - [A6, B6]
  - [A7, B7]
  - [A8, B8]
tunnels:
  - {name: video, from: A1, to: A8, bandwidth: 100M}
protection: {scheme: bypass, against: nodes}
events:
  - {at: 1s, fail: {link: [A1, A2]}}
  - {at: 2s, repair: {link: [A1, A2]}}
  - {at: 10s, fail: {link: [A7, A8]}}
expect: {max-outage: 10ms}
