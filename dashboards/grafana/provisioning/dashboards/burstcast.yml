apiVersion: 1
providers:
  - name: Burstcast
    folder: Burstcast
    type: file
    options:
      path: /etc/grafana/dashboards
