name: ring
topology:
  defaults:
    kind: linux
  nodes:
    A:
      image: mplsemu:latest
      binds: ["A.yaml:/etc/mplsemu/router.yaml:ro"]
      labels: {label: A}
    B:
      image: mplsemu:latest
      binds: ["B.yaml:/etc/mplsemu/router.yaml:ro"]
      labels: {label: B}
    C:
      image: mplsemu:latest
      binds: ["C.yaml:/etc/mplsemu/router.yaml:ro"]
      labels: {label: C}
    D:
      image: quay.io/frrouting/frr:10.5.1
      binds: ["frr-daemons:/etc/frr/daemons", "D.frr.conf:/etc/frr/frr.conf"]
      labels: {label: D}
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
      vars: {name: A-B, capacity_mbps: "1000", delay_ms: "1", metric: "1", mplsemu_order: "1"}
    - endpoints: ["B:eth2", "C:eth1"]
      vars: {name: B-C, capacity_mbps: "1000", delay_ms: "1", metric: "1", mplsemu_order: "2"}
    - endpoints: ["C:eth2", "D:eth1"]
      vars: {name: C-D, capacity_mbps: "1000", delay_ms: "1", metric: "2", mplsemu_order: "3"}
    - endpoints: ["D:eth2", "A:eth2"]
      vars: {name: D-A, capacity_mbps: "1000", delay_ms: "1", metric: "2", mplsemu_order: "4"}
    - endpoints: ["A:eth3", "A-host:eth1"]
    - endpoints: ["C:eth3", "C-host:eth1"]
