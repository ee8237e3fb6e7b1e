# COST 239, the pan-European reference network: 11 routers and 26 unlimited links.
name: cost239
routers:
  London: {lon: -0.13, lat: 51.51}
  Amsterdam: {lon: 4.9, lat: 52.37}
  Copenhagen: {lon: 12.57, lat: 55.68}
  Berlin: {lon: 13.4, lat: 52.52}
  Brussels: {lon: 4.35, lat: 50.85}
  Luxembourg: {lon: 6.13, lat: 49.61}
  Prague: {lon: 14.42, lat: 50.09}
  Paris: {lon: 2.35, lat: 48.86}
  Zurich: {lon: 8.54, lat: 47.38}
  Milan: {lon: 9.19, lat: 45.46}
  Vienna: {lon: 16.37, lat: 48.21}
links:
  - [London, Amsterdam]
  - [London, Brussels]
  - [London, Copenhagen]
  - [London, Paris]
  - [Amsterdam, Berlin]
  - [Amsterdam, Brussels]
  - [Amsterdam, Copenhagen]
  - [Amsterdam, Luxembourg]
  - [Copenhagen, Berlin]
  - [Copenhagen, Prague]
  - [Berlin, Paris]
  - [Berlin, Prague]
  - [Berlin, Vienna]
  - [Brussels, Luxembourg]
  - [Brussels, Milan]
  - [Brussels, Paris]
  - [Luxembourg, Paris]
  - [Luxembourg, Prague]
  - [Luxembourg, Zurich]
  - [Prague, Vienna]
  - [Prague, Zurich]
  - [Paris, Milan]
  - [Paris, Zurich]
  - [Zurich, Milan]
  - [Zurich, Vienna]
  - [Milan, Vienna]
tunnels: full-mesh
