# Scrapes every live lab of this machine: `mplsemu up` lists its daemons in a file that Prometheus watches.
global:
  scrape_interval: 1s
  evaluation_interval: 1s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: mplsemu
    file_sd_configs:
      - files: [/run/mplsemu/*.json]
        refresh_interval: 5s
