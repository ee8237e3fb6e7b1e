name: ring
tunnels:
  - {name: east, from: A, to: C, bandwidth: 100M}
  - {name: west, from: C, to: A, bandwidth: 100M}
protection: {wait-to-restore: 1s}
expect: {max-outage: 50ms}
events:
  - {at: 500ms, fail: {link: [B, C]}}
  - {at: 1s, repair: {link: [B, C]}}
  - {at: 4s, fail: {link: [B, C], mode: silent}}
