global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: hhc
    # In Compose, a service's name resolves to all of its replicas.
    dns_sd_configs: [{ names: [intake, estimator, assigner, router], type: A, port: 8080, refresh_interval: 10s }]
    relabel_configs:
      - { source_labels: [__meta_dns_name], target_label: service }
