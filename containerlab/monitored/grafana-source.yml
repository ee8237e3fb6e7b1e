apiVersion: 1
datasources:
  - name: Prometheus
    type: prometheus
    access: proxy
    url: http://clab-monitored-prometheus:9090
    isDefault: true
    jsonData: {timeInterval: 1s}
