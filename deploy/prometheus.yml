# Scrapes each service's health port, inside the network of docker-compose.yml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: railcst
    # Not found by DNS: a service that stops would leave the list, and raise no alert.
    static_configs:
      - targets:
          - intake:8461
          - indicators:8461
          - targets:8461
          - assessment:8461
          - enforcement:8461
          - notifier:8461
          - relay:8461
          - portal:8461
