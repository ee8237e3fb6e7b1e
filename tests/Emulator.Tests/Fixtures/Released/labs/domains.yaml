# Four domains in a ring, which hide their insides from each other. No single failure splits the network. Made by:
# mplsemu generate domains --domains 4 --routers 7 --degree 3 --borders 4 --neighbours 2 --links 2 --seed 1
name: domains
defaults: {capacity: 100M, delay: 432us}
routers:
  D1R1: {lon: 5.05, lat: 0.33, domain: D1}
  D1R2: {lon: 4.39, lat: 0.74, domain: D1}
  D1R3: {lon: 4.6, lat: 1.93, domain: D1}
  D1R4: {lon: 5.26, lat: 2.97, domain: D1}
  D1R5: {lon: 5.36, lat: 2.83, domain: D1}
  D1R6: {lon: 5.7, lat: 2.32, domain: D1}
  D1R7: {lon: 6.27, lat: 1.3, domain: D1}
  D2R1: {lon: 2.98, lat: 6.72, domain: D2}
  D2R2: {lon: 0.82, lat: 7.28, domain: D2}
  D2R3: {lon: 1.3, lat: 6.32, domain: D2}
  D2R4: {lon: 1.54, lat: 5.88, domain: D2}
  D2R5: {lon: 2.03, lat: 5.72, domain: D2}
  D2R6: {lon: 2.07, lat: 5.46, domain: D2}
  D2R7: {lon: 2.58, lat: 4.49, domain: D2}
  D3R1: {lon: -1.67, lat: 2.39, domain: D3}
  D3R2: {lon: -1.98, lat: 2.84, domain: D3}
  D3R3: {lon: -3.93, lat: 1.48, domain: D3}
  D3R4: {lon: -3.76, lat: 1.29, domain: D3}
  D3R5: {lon: -3.64, lat: 0.3, domain: D3}
  D3R6: {lon: -3.34, lat: 0.19, domain: D3}
  D3R7: {lon: -1.43, lat: 1.21, domain: D3}
  D4R1: {lon: 0.92, lat: -4.1, domain: D4}
  D4R2: {lon: 0.53, lat: -3.89, domain: D4}
  D4R3: {lon: 0.5, lat: -3.51, domain: D4}
  D4R4: {lon: 1.32, lat: -2.04, domain: D4}
  D4R5: {lon: 0.95, lat: -1.35, domain: D4}
  D4R6: {lon: 2.55, lat: -1.31, domain: D4}
  D4R7: {lon: 1.95, lat: -1.74, domain: D4}
links:
  - [D1R1, D1R2]
  - {ends: [D1R1, D1R7], delay: 866us}
  - {ends: [D1R2, D1R3], delay: 672us}
  - {ends: [D1R3, D1R4], delay: 685us}
  - {ends: [D1R3, D1R5], delay: 655us}
  - {ends: [D1R3, D1R6], delay: 648us}
  - {ends: [D1R4, D1R5], delay: 96us}
  - {ends: [D1R5, D1R6], delay: 341us}
  - {ends: [D1R5, D1R7], delay: 990us}
  - {ends: [D1R6, D1R7], delay: 650us}
  - {ends: [D2R1, D2R2], delay: 1.232ms}
  - {ends: [D2R1, D2R7], delay: 1.259ms}
  - {ends: [D2R2, D2R3], delay: 596us}
  - {ends: [D2R2, D2R4], delay: 874us}
  - {ends: [D2R3, D2R4], delay: 278us}
  - {ends: [D2R4, D2R5], delay: 285us}
  - {ends: [D2R4, D2R7], delay: 964us}
  - {ends: [D2R5, D2R6], delay: 146us}
  - {ends: [D2R5, D2R7], delay: 749us}
  - {ends: [D2R6, D2R7], delay: 609us}
  - {ends: [D3R1, D3R2], delay: 304us}
  - {ends: [D3R1, D3R4], delay: 1.313ms}
  - {ends: [D3R1, D3R7], delay: 669us}
  - {ends: [D3R2, D3R3], delay: 1.321ms}
  - {ends: [D3R3, D3R4], delay: 142us}
  - {ends: [D3R4, D3R5], delay: 554us}
  - {ends: [D3R4, D3R7], delay: 1.296ms}
  - {ends: [D3R5, D3R6], delay: 178us}
  - {ends: [D3R5, D3R7], delay: 1.329ms}
  - {ends: [D3R6, D3R7], delay: 1.204ms}
  - {ends: [D4R1, D4R2], delay: 246us}
  - {ends: [D4R1, D4R3], delay: 402us}
  - {ends: [D4R1, D4R7], delay: 1.431ms}
  - {ends: [D4R2, D4R3], delay: 212us}
  - {ends: [D4R2, D4R4], delay: 1.118ms}
  - {ends: [D4R3, D4R4], delay: 936us}
  - {ends: [D4R4, D4R5], delay: 435us}
  - {ends: [D4R5, D4R6], delay: 890us}
  - {ends: [D4R5, D4R7], delay: 597us}
  - {ends: [D4R6, D4R7], delay: 410us}
  - {ends: [D1R7, D2R3], delay: 3.923ms}
  - {ends: [D1R1, D2R1], delay: 3.734ms}
  - {ends: [D1R4, D4R6], delay: 2.816ms}
  - {ends: [D1R6, D4R2], delay: 4.491ms}
  - {ends: [D2R2, D3R2], delay: 2.915ms}
  - {ends: [D2R6, D3R3], delay: 3.997ms}
  - {ends: [D3R1, D4R7], delay: 3.053ms}
  - {ends: [D3R6, D4R4], delay: 2.872ms}
tunnels: random:60
protection: {scheme: map-and-route, against: nodes}
events:
  - {at: 1s, fail: {router: D1R7}}    # a border router
expect: {max-outage: 50ms, max-blocked: 0, max-unprotected: 0}
