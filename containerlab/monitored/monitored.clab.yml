# The routers and hosts of ../ring, with Prometheus at http://127.0.0.1:9090 and Grafana at http://127.0.0.1:3000.
name: monitored
topology:
  defaults:
    kind: linux
    image: mplsemu:latest
  nodes:
    A:
      binds: ["../ring/A.yaml:/etc/mplsemu/router.yaml:ro"]
    B:
      binds: ["../ring/B.yaml:/etc/mplsemu/router.yaml:ro"]
    C:
      binds: ["../ring/C.yaml:/etc/mplsemu/router.yaml:ro"]
    D:
      binds: ["../ring/D.yaml:/etc/mplsemu/router.yaml:ro"]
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
    prometheus:
      image: quay.io/prometheus/prometheus:v2.54.1
      binds:
        - prometheus.yml:/etc/prometheus/prometheus.yml:ro
        - ../../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      ports: ["127.0.0.1:9090:9090"]
    grafana:
      image: grafana/grafana:11.2.0
      env:
        GF_AUTH_ANONYMOUS_ENABLED: "true"
        GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboard.json
      binds:
        - grafana-source.yml:/etc/grafana/provisioning/datasources/prometheus.yml:ro
        - ../../monitoring/dashboard.json:/etc/grafana/dashboard.json:ro
      ports: ["127.0.0.1:3000:3000"]
  links:
    - endpoints: ["A:eth1", "B:eth1"]
    - endpoints: ["B:eth2", "C:eth1"]
    - endpoints: ["C:eth2", "D:eth1"]
    - endpoints: ["D:eth2", "A:eth2"]
    - endpoints: ["A:eth3", "A-host:eth1"]
    - endpoints: ["C:eth3", "C-host:eth1"]
