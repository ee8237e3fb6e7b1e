# The experiment of Liu, Tipper and Siripongwutikorn (tables IV and V): a unit demand between each ordered pair, shortest working
# paths, unlimited links and 64 random orders. docs/papers.md has the figures.
#
#   mplsemu compare labs/papers/liu-cost239.yaml --schemes optimal,annealing,ssr-plus,ssr,sr,spi,raft,no-sharing
#
# Add --against nodes for table V.
name: liu-cost239
network: ../networks/cost239.yaml
tunnels: full-mesh
protection: {scheme: ssr, against: links, options: {orders: 64, time-limit: 20}}
expect: {max-unprotected: 0}
