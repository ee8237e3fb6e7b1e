name: ring
topology:
  defaults:
    kind: linux
  nodes:
    A:
      image: mplsemu:latest
      binds: ["A.yaml:/etc/mplsemu/router.yaml:ro"]
    B:
      image: mplsemu:latest
      binds: ["B.yaml:/etc/mplsemu/router.yaml:ro"]
    C:
      image: mplsemu:latest
      binds: ["C.yaml:/etc/mplsemu/router.yaml:ro"]
    D:
      image: quay.io/frrouting/frr:10.5.1
      binds: ["frr-daemons:/etc/frr/daemons", "D.frr.conf:/etc/frr/frr.conf"]
      exec:
        - ip link set eth1 mtu 1500
        - ip link set eth2 mtu 1500
    A-host:
      image: wbitt/network-multitool:3.22.2
      exec:
        - ethtool -K eth1 tx off
        - ip link set eth1 mtu 1500 up
        - ip address add 10.128.1.2/24 dev eth1
        - ip route add 10.0.0.0/8 via 10.128.1.1
    C-host:
      image: wbitt/network-multitool:3.22.2
      exec:
        - ethtool -K eth1 tx off
        - ip link set eth1 mtu 1500 up
        - ip address add 10.128.3.2/24 dev eth1
        - ip route add 10.0.0.0/8 via 10.128.3.1
  links:
    - endpoints: ["A:eth1", "B:eth1"]
    - endpoints: ["B:eth2", "C:eth1"]
    - endpoints: ["C:eth2", "D:eth1"]
    - endpoints: ["D:eth2", "A:eth2"]
    - endpoints: ["A:eth3", "A-host:eth1"]
    - endpoints: ["C:eth3", "C-host:eth1"]
