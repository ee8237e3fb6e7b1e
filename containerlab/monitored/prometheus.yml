global:
  scrape_interval: 1s
  evaluation_interval: 1s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: mplsemu
    static_configs:
      - targets: [clab-monitored-A:9400, clab-monitored-B:9400, clab-monitored-C:9400, clab-monitored-D:9400]
