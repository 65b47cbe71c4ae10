apiVersion: 1
providers:
  - name: hhc
    type: file
    options: { path: /etc/grafana/dashboards }
