# The worked example of Liu, Tipper and Siripongwutikorn (examples 1 to 3): links 1 to 7, and a unit demand between each pair.
# The paper's links are undirected and its example needs 11 units of spare capacity. Here each direction counts, so that is 22.
#
#   mplsemu compare labs/papers/liu-five-node.yaml
name: liu-five-node
routers: [a, b, c, d, e]
links:
  - [a, b]
  - [a, e]
  - [b, c]
  - [b, e]
  - [c, d]
  - [c, e]
  - [d, e]
tunnels: full-mesh
protection: {scheme: optimal}
expect: {max-spare: 22M, max-unprotected: 0}
