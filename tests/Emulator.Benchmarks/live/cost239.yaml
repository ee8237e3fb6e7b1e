# COST 239 with a full mesh of tunnels. Six links fail in turn, and are repaired.
name: cost239
network: ../../../labs/networks/cost239.yaml
protection: {wait-to-restore: 1s}
events:
  - {at: 1s, fail: {link: [Paris, Zurich]}}
  - {at: 4s, repair: {link: [Paris, Zurich]}}
  - {at: 9s, fail: {link: [Amsterdam, Berlin]}}
  - {at: 12s, repair: {link: [Amsterdam, Berlin]}}
  - {at: 17s, fail: {link: [Brussels, Milan]}}
  - {at: 20s, repair: {link: [Brussels, Milan]}}
  - {at: 25s, fail: {link: [Luxembourg, Prague]}}
  - {at: 28s, repair: {link: [Luxembourg, Prague]}}
  - {at: 33s, fail: {link: [London, Paris]}}
  - {at: 36s, repair: {link: [London, Paris]}}
  - {at: 41s, fail: {link: [Berlin, Vienna]}}
  - {at: 44s, repair: {link: [Berlin, Vienna]}}
