# The NSFNET T1 backbone: 14 routers and 21 unlimited links.
name: nsfnet
routers:
  Seattle: {lon: -122.33, lat: 47.61}
  PaloAlto: {lon: -122.14, lat: 37.44}
  SanDiego: {lon: -117.16, lat: 32.72}
  SaltLakeCity: {lon: -111.89, lat: 40.76}
  Boulder: {lon: -105.27, lat: 40.01}
  Houston: {lon: -95.37, lat: 29.76}
  Lincoln: {lon: -96.7, lat: 40.81}
  Champaign: {lon: -88.24, lat: 40.12}
  Pittsburgh: {lon: -80.0, lat: 40.44}
  Atlanta: {lon: -84.39, lat: 33.75}
  AnnArbor: {lon: -83.74, lat: 42.28}
  Ithaca: {lon: -76.5, lat: 42.44}
  CollegePark: {lon: -76.94, lat: 38.98}
  Princeton: {lon: -74.66, lat: 40.36}
links:
  - [Seattle, PaloAlto]
  - [Seattle, SanDiego]
  - [Seattle, Champaign]
  - [PaloAlto, SanDiego]
  - [PaloAlto, SaltLakeCity]
  - [SanDiego, Houston]
  - [SaltLakeCity, Boulder]
  - [SaltLakeCity, AnnArbor]
  - [Boulder, Houston]
  - [Boulder, Lincoln]
  - [Houston, Atlanta]
  - [Houston, CollegePark]
  - [Lincoln, Champaign]
  - [Champaign, Pittsburgh]
  - [Pittsburgh, Atlanta]
  - [Pittsburgh, Ithaca]
  - [Pittsburgh, Princeton]
  - [AnnArbor, Ithaca]
  - [AnnArbor, Princeton]
  - [Ithaca, CollegePark]
  - [CollegePark, Princeton]
tunnels: full-mesh
