# Deployments that share a job name and stream names, and differ only in their namespace or their cluster.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 1m
group_eval_order: [burstcast-recording, burstcast-streams, burstcast-pipeline]

tests:
  - name: a live deployment hides neither one that cannot be scraped nor one whose pods are gone
    interval: 1m
    input_series:
      - {series: 'up{cluster="eu", namespace="staging", job="burstcast", instance="a"}', values: 1x20}
      - {series: 'up{cluster="eu", namespace="production", job="burstcast", instance="b"}', values: 1x2 0x17}
      - {series: 'up{cluster="us", namespace="staging", job="burstcast", instance="c"}', values: 1x2 stale}
      - {series: 'up{cluster="us", namespace="replaced", job="burstcast", instance="d"}', values: 1x2 stale}
      - {series: 'up{cluster="us", namespace="replaced", job="burstcast", instance="e"}', values: _x4 1x16}
    promql_expr_test:
      - eval_time: 20m
        expr: group by (cluster, namespace) (last_over_time(ALERTS{alertname="BurstcastDown", alertstate="firing"}[20m]))
        exp_samples:
          - {labels: '{cluster="eu", namespace="production"}', value: 1}
          - {labels: '{cluster="us", namespace="staging"}', value: 1}

  - name: a live deployment does not hide one that processes nothing
    interval: 1m
    input_series:
      - {series: 'burstcast_topology_running{namespace="staging", job="burstcast", topology="predict"}', values: 1x9}
      - {series: 'burstcast_topology_running{namespace="production", job="burstcast", topology="predict"}', values: 0x9}
    promql_expr_test:
      - eval_time: 5m
        expr: group by (namespace) (ALERTS{alertname="BurstcastNotProcessing", alertstate="firing"})
        exp_samples:
          - {labels: '{namespace="production"}', value: 1}

  - name: a stream is held against the target of its own deployment, and the alert quotes its own figures
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_wait_seconds{namespace="production", job="burstcast", stream="web", stat="p99"}', values: 2x9}
      - {series: 'burstcast_target_wait_seconds{namespace="production", job="burstcast", stream="web", stat="p99"}', values: 1x9}
      - {series: 'burstcast_required_servers{namespace="production", job="burstcast", stream="web"}', values: 12x9}
      - {series: 'burstcast_predicted_wait_seconds{namespace="dev", job="burstcast", stream="web", stat="p99"}', values: 5x9}
      - {series: 'burstcast_target_wait_seconds{namespace="dev", job="burstcast", stream="web", stat="p99"}', values: 60x9}
      - {series: 'burstcast_required_servers{namespace="dev", job="burstcast", stream="web"}', values: 1x9}
    alert_rule_test:
      - eval_time: 6m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {namespace: production, job: burstcast, severity: critical, stream: web}
            exp_annotations:
              summary: Latency on web is over its target
              description: "It is 2.0 times its target. Servers needed to meet it: 12."
              runbook: docs/alerts.md#burstcastwaitovertarget

  - name: the lag of one deployment holds back no alert of another
    interval: 1m
    input_series:
      - {series: 'burstcast_pipeline_lag_seconds{cluster="us", job="burstcast"}', values: 900x9}
      - {series: 'burstcast_stream_status{cluster="us", job="burstcast", stream="web", status="idle"}', values: 1x9}
      - {series: 'burstcast_stream_status{cluster="eu", job="burstcast", stream="web", status="idle"}', values: 1x9}
    promql_expr_test:
      - eval_time: 8m
        expr: group by (cluster) (ALERTS{alertname="BurstcastStreamSilent", alertstate="firing"})
        exp_samples:
          - {labels: '{cluster="eu"}', value: 1}
