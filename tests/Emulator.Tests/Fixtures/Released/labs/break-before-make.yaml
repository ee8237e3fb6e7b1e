# A signalling design that loses traffic: the old LSP is torn down before the new one is signalled.
# `mplsemu check labs/break-before-make.yaml` finds a planned move that loses probes, and shrinks it to a few lines.
name: break-before-make
network: first-failover.yaml
signalling: {make-before-break: false}
events:
  - {at: 1s, reroute: {tunnel: video, path: [A, E, C]}}
expect: {breaks: lossless-moves}
