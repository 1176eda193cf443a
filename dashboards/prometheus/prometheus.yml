# For docker-compose.yml. To use a Prometheus of your own, take the scrape job and the files under rules/.
global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - rules/*.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]

scrape_configs:
  # List every instance of one deployment in one job: each exports only the streams that it owns.
  - job_name: burstcast
    static_configs:
      - targets: ["burstcast:8080"]
    # With http.token set:
    # authorization:
    #   credentials_file: /run/secrets/burstcast-token
