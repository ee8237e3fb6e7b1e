# Three tunnels on one path, each with another kind of protection. All their backups share the same spare capacity.
#
#   A1 - A2 - A3 - A4 - A5 - A6
#   |    |    |    |    |    |
#   B1 - B2 - B3 - B4 - B5 - B6
#
# When A4-A5 is cut, "standby" waits for the news to reach A1. A4 takes the other two into a bypass at once. When A1 has
# heard, it moves "both" on to its standby, which loses nothing more.
name: mixed
defaults: {capacity: 1G, delay: 5ms}
links:
  - [A1, A2]
  - [A2, A3]
  - [A3, A4]
  - [A4, A5]
  - [A5, A6]
  - [B1, B2]
  - [B2, B3]
  - [B3, B4]
  - [B4, B5]
  - [B5, B6]
  - [A1, B1]
  - [A2, B2]
  - [A3, B3]
  - [A4, B4]
  - [A5, B5]
  - [A6, B6]
tunnels:
  - {name: standby, from: A1, to: A6, bandwidth: 100M, scheme: ssr}
  - {name: bypass, from: A1, to: A6, bandwidth: 100M, scheme: bypass}
  - {name: both, from: A1, to: A6, bandwidth: 100M, scheme: [bypass, ssr]}
events:
  - at: 1s
    fail: {link: [A4, A5]}
    expect: {standby: [35ms, 37ms], bypass: [5ms, 7ms], both: [5ms, 7ms]}
