# The forecast warns of a likely breach, and a silence that the cycle expects raises no alert.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 1m
group_eval_order: [burstcast-recording, burstcast-forecast, burstcast-streams, burstcast-pipeline]

tests:
  - name: a likely breach alerts for its own stretch and deployment, unless the queue is refuted or the target is missed already
    interval: 1m
    input_series:
      - {series: 'burstcast_forecast_breach_probability{job="burstcast", namespace="a", stream="web", ahead="5m"}', values: 0.1x2 0.75x5 0.1x10}
      - {series: 'burstcast_forecast_required_servers{job="burstcast", namespace="a", stream="web", ahead="5m"}', values: 6x20}
      - {series: 'burstcast_forecast_breach_probability{job="burstcast", namespace="a", stream="web", ahead="1h"}', values: 0.3x20}
      - {series: 'burstcast_forecast_required_servers{job="burstcast", namespace="a", stream="web", ahead="1h"}', values: 4x20}
      - {series: 'burstcast_forecast_breach_probability{job="burstcast", namespace="b", stream="web", ahead="5m"}', values: 0.1x20}
      - {series: 'burstcast_forecast_breach_probability{job="burstcast", stream="refuted", ahead="5m"}', values: 1x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="refuted", status="unexplained"}', values: 1x20}
      - {series: 'burstcast_forecast_breach_probability{job="burstcast", stream="slow", ahead="5m"}', values: 0x7 1x12}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="slow", stat="p99"}', values: 0.3x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="slow", stat="p99"}', values: 0.2x20}
    alert_rule_test:
      - {eval_time: 2m, alertname: BurstcastBreachLikely, exp_alerts: []}
      - eval_time: 5m
        alertname: BurstcastBreachLikely
        exp_alerts:
          - exp_labels: {job: burstcast, namespace: a, severity: warning, stream: web, ahead: 5m}
            exp_annotations:
              summary: web will probably miss its target in the next 5m
              description: "The chance is 75%. Servers to scale to: 6."
              runbook: docs/alerts.md#burstcastbreachlikely
      - {eval_time: 14m, alertname: BurstcastBreachLikely, exp_alerts: []}

  - name: a stream that is always silent at this hour is not reported as silent
    interval: 1m
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="office", status="idle"}', values: 1x20}
      - {series: 'burstcast_cycle_ratio{job="burstcast", stream="office", period="day"}', values: 0.01x10 2x10}
    promql_expr_test:
      - {eval_time: 9m, expr: 'count(ALERTS{alertname="BurstcastStreamSilent"})', exp_samples: []}
      - {eval_time: 19m, expr: 'count(ALERTS{alertname="BurstcastStreamSilent", alertstate="firing"})', exp_samples: [{labels: '{}', value: 1}]}
