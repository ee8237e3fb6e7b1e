# Five minutes of COST 239 with a full mesh of tunnels. Six links fail in turn, by carrier and then silently.
name: cost239
network: ../../../labs/networks/cost239.yaml
events:
  - {at: 10s, fail: {link: [Paris, Zurich]}}
  - {at: 20s, repair: {link: [Paris, Zurich]}}
  - {at: 35s, fail: {link: [Paris, Zurich], mode: silent}}
  - {at: 45s, repair: {link: [Paris, Zurich]}}
  - {at: 60s, fail: {link: [Amsterdam, Berlin]}}
  - {at: 70s, repair: {link: [Amsterdam, Berlin]}}
  - {at: 85s, fail: {link: [Amsterdam, Berlin], mode: silent}}
  - {at: 95s, repair: {link: [Amsterdam, Berlin]}}
  - {at: 110s, fail: {link: [Brussels, Milan]}}
  - {at: 120s, repair: {link: [Brussels, Milan]}}
  - {at: 135s, fail: {link: [Brussels, Milan], mode: silent}}
  - {at: 145s, repair: {link: [Brussels, Milan]}}
  - {at: 160s, fail: {link: [Luxembourg, Prague]}}
  - {at: 170s, repair: {link: [Luxembourg, Prague]}}
  - {at: 185s, fail: {link: [Luxembourg, Prague], mode: silent}}
  - {at: 195s, repair: {link: [Luxembourg, Prague]}}
  - {at: 210s, fail: {link: [London, Paris]}}
  - {at: 220s, repair: {link: [London, Paris]}}
  - {at: 235s, fail: {link: [London, Paris], mode: silent}}
  - {at: 245s, repair: {link: [London, Paris]}}
  - {at: 260s, fail: {link: [Berlin, Vienna]}}
  - {at: 270s, repair: {link: [Berlin, Vienna]}}
  - {at: 285s, fail: {link: [Berlin, Vienna], mode: silent}}
  - {at: 295s, repair: {link: [Berlin, Vienna]}}
