# Each alert on a stream fires for its trouble, and stays silent for the streams beside it.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 1m
group_eval_order: [burstcast-recording, burstcast-streams, burstcast-pipeline]

tests:
  - name: a rise alerts for half an hour, with its figures; a fall and an old rise do not
    interval: 1m
    input_series:
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="a\"b\\c 5%d", direction="up"}', values: _x5 300x40}
      - {series: 'burstcast_burstiness_change_ratio{job="burstcast", stream="a\"b\\c 5%d", direction="up"}', values: _x5 12.34x40}
      - {series: 'burstcast_burstiness_change_scale_seconds{job="burstcast", stream="a\"b\\c 5%d", direction="up"}', values: _x5 0.5x40}
      - {series: 'burstcast_burstiness_change_p99_before_seconds{job="burstcast", stream="a\"b\\c 5%d", direction="up"}', values: _x5 0.2x40}
      - {series: 'burstcast_burstiness_change_p99_after_seconds{job="burstcast", stream="a\"b\\c 5%d", direction="up"}', values: _x5 3x40}
      - {series: 'burstcast_burst_source{job="burstcast", stream="a\"b\\c 5%d", field="tenant", value="{{t7}}"}', values: _x5 0.9x40}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="bare", direction="up"}', values: _x5 300x4 stale}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="bare", direction="down"}', values: _x10 600x30}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="calmer", direction="down"}', values: _x5 300x40}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="old", direction="up"}', values: -7200x45}
    alert_rule_test:
      - {eval_time: 4m, alertname: BurstcastBurstinessRose, exp_alerts: []}
      - eval_time: 7m
        alertname: BurstcastBurstinessRose
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: 'a"b\c 5%d'}
            exp_annotations:
              summary: Traffic on a"b\c 5%d turned burstier
              description: Burstiness rose by a factor of 12.3, most of all over 500ms. The predicted p99 wait was 200ms. With the new traffic it is 3s. Most of the bursts come from tenant {{t7}}.
              runbook: docs/alerts.md#burstcastburstinessrose
          - exp_labels: {job: burstcast, severity: warning, stream: bare}
            exp_annotations:
              summary: Traffic on bare turned burstier
              description: Burstiness rose.
              runbook: docs/alerts.md#burstcastburstinessrose
      - {eval_time: 36m, alertname: BurstcastBurstinessRose, exp_alerts: []}
    promql_expr_test:
      - eval_time: 11m
        expr: count(ALERTS{alertname="BurstcastBurstinessRose"})
        exp_samples:
          - {labels: '{}', value: 1}

  - name: the wait is held against the target's own statistic, and a short excess passes
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="slow", stat="p99"}', values: 0.3x10 0.1x10}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="slow", stat="p99"}', values: 0.2x20}
      - {series: 'burstcast_required_servers{job="burstcast", stream="slow"}', values: 3x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="blip", stat="p99"}', values: 0.1 0.3x1 0.1x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="blip", stat="p99"}', values: 0.2x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="by-mean", stat="p99"}', values: 9x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="by-mean", stat="mean"}', values: 0.1x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="by-mean", stat="mean"}', values: 0.2x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="no-target", stat="p99"}', values: 9x20}
    alert_rule_test:
      - {eval_time: 1m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - eval_time: 3m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: slow}
            exp_annotations:
              summary: Latency on slow is over its target
              description: "It is 1.5 times its target. Servers needed to meet it: 3."
              runbook: docs/alerts.md#burstcastwaitovertarget
      - {eval_time: 14m, alertname: BurstcastWaitOverTarget, exp_alerts: []}

  - name: dropping more than the target allows is an alert and a risk, however short the wait
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_loss_ratio{job="burstcast", stream="hasty"}', values: 0.02x10}
      - {series: 'burstcast_target_loss_ratio{job="burstcast", stream="hasty"}', values: 0.01x10}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="hasty"}', values: 0.7x10}
      - {series: 'burstcast_predicted_loss_ratio{job="burstcast", stream="within"}', values: 0.009x10}
      - {series: 'burstcast_target_loss_ratio{job="burstcast", stream="within"}', values: 0.01x10}
      - {series: 'burstcast_predicted_loss_ratio{job="burstcast", stream="no-target"}', values: 0.5x10}
    promql_expr_test:
      - expr: stream:burstcast_risk:ratio
        eval_time: 1m
        exp_samples:
          - {labels: 'stream:burstcast_risk:ratio{job="burstcast", stream="hasty"}', value: 2}
    alert_rule_test:
      - {eval_time: 4m, alertname: BurstcastLossOverTarget, exp_alerts: []}
      - eval_time: 6m
        alertname: BurstcastLossOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: hasty}
            exp_annotations:
              summary: More of hasty is dropped than its target allows
              description: The predicted share that finds no room or times out is 2.0 times the limit.
              runbook: docs/alerts.md#burstcastlossovertarget

  - name: overload starts at a utilization of 1
    interval: 1m
    input_series:
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="full"}', values: 0.9 1.25x10}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="busy"}', values: 0.99x10}
    alert_rule_test:
      - {eval_time: 2m, alertname: BurstcastOverloaded, exp_alerts: []}
      - eval_time: 4m
        alertname: BurstcastOverloaded
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: full}
            exp_annotations:
              summary: Work on full arrives faster than it is served
              description: The traffic needs 125% of the servers' time, so the queue keeps growing.
              runbook: docs/alerts.md#burstcastoverloaded

  - name: a factor over 2 either way is a disagreement, unless the waits are tiny or the stream is overloaded
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="under", stat="mean"}', values: 1x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="under", stat="mean"}', values: 3x20}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="under"}', values: 1x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="under"}', values: 0.7x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="over", stat="mean"}', values: 4x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="over", stat="mean"}', values: 1x20}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="over"}', values: 1x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="over"}', values: 0.7x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="close", stat="mean"}', values: 1x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="close", stat="mean"}', values: 1.9x20}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="close"}', values: 1x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="close"}', values: 0.7x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="tiny", stat="mean"}', values: 0.001x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="tiny", stat="mean"}', values: 0.09x20}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="tiny"}', values: 1x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="tiny"}', values: 0.1x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="full", stat="mean"}', values: 1x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="full", stat="mean"}', values: 9x20}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="full"}', values: 1x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="full"}', values: 1.1x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="close", stat="p99"}', values: 1x20}
      - {series: 'burstcast_replayed_wait_seconds{job="burstcast", stream="close", stat="p99"}', values: 9x20}
    alert_rule_test:
      - {eval_time: 14m, alertname: BurstcastPredictionDisagrees, exp_alerts: []}
      - eval_time: 16m
        alertname: BurstcastPredictionDisagrees
        exp_alerts:
          - exp_labels: {job: burstcast, severity: info, stream: under}
            exp_annotations:
              summary: The prediction for under disagrees with its replay
              description: The predicted and the replayed mean wait differ by a factor of 3.0.
              runbook: docs/alerts.md#burstcastpredictiondisagrees
          - exp_labels: {job: burstcast, severity: info, stream: over}
            exp_annotations:
              summary: The prediction for over disagrees with its replay
              description: The predicted and the replayed mean wait differ by a factor of 4.0.
              runbook: docs/alerts.md#burstcastpredictiondisagrees

  - name: a status alerts once it lasts, and ends with it
    interval: 1m
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="idle"}', values: 1x11 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="ok"}', values: _x12 1x8}
      - {series: 'burstcast_stream_status{job="burstcast", stream="pause", status="idle"}', values: 1x1 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="pause", status="ok"}', values: _x2 1x18}
      - {series: 'burstcast_stream_status{job="burstcast", stream="tardy", status="late"}', values: 1x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="broken", status="failed"}', values: 1x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="new", status="warming_up"}', values: 1x20}
    alert_rule_test:
      - {eval_time: 2m, alertname: BurstcastStreamSilent, exp_alerts: []}
      - {eval_time: 4m, alertname: BurstcastStreamMostlyLate, exp_alerts: []}
      - {eval_time: 9m, alertname: BurstcastPredictionFailing, exp_alerts: []}
      - eval_time: 4m
        alertname: BurstcastStreamSilent
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: quiet}
            exp_annotations:
              summary: Nothing arrives on quiet
              description: The stream has been silent for much longer than its usual gap. Its predictions are withdrawn.
              runbook: docs/alerts.md#burstcaststreamsilent
      - eval_time: 6m
        alertname: BurstcastStreamMostlyLate
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: tardy}
            exp_annotations:
              summary: Most records of tardy come too late
              description: More than half of its recent records are older than the grace period. Its predictions are withdrawn.
              runbook: docs/alerts.md#burstcaststreammostlylate
      - eval_time: 11m
        alertname: BurstcastPredictionFailing
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: broken}
            exp_annotations:
              summary: There is no prediction for broken
              description: Its fit or its queue cannot be computed. The stream's verdict on the Burstcast page has the reason.
              runbook: docs/alerts.md#burstcastpredictionfailing
      - {eval_time: 12m, alertname: BurstcastStreamSilent, exp_alerts: []}

  - name: risk is the wait over its target, a stand-in target or the utilization
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="missed", stat="p99"}', values: 3}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="missed", stat="p99"}', values: 2}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="missed"}', values: 0.001}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="missed"}', values: 0.5}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="no-target", stat="p99"}', values: 4}
      - {series: 'burstcast_service_seconds{job="burstcast", stream="no-target"}', values: 0.02}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="no-target"}', values: 0.5}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="busy", stat="p99"}', values: 0.1}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="busy", stat="p99"}', values: 2}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="busy"}', values: 0.75}
    promql_expr_test:
      - eval_time: 0m
        expr: max by (stream) (stream:burstcast_risk:ratio)
        exp_samples:
          - {labels: '{stream="missed"}', value: 1.5}
          - {labels: '{stream="no-target"}', value: 2}
          - {labels: '{stream="busy"}', value: 0.75}

  - name: what was observed decides whether a target is missed, and a refuted prediction never does
    interval: 1m
    input_series:
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="really-fine", stat="p99"}', values: 9x20}
      - {series: 'burstcast_observed_wait_seconds{job="burstcast", stream="really-fine", stat="p99"}', values: 0.1x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="really-fine", stat="p99"}', values: 0.2x20}
      - {series: 'burstcast_predicted_response_seconds{job="burstcast", stream="really-slow", stat="p99"}', values: 0.5x20}
      - {series: 'burstcast_observed_response_seconds{job="burstcast", stream="really-slow", stat="p99"}', values: 3x20}
      - {series: 'burstcast_target_response_seconds{job="burstcast", stream="really-slow", stat="p99"}', values: 1x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="really-slow", status="unexplained"}', values: 1x20}
      - {series: 'burstcast_predicted_response_seconds{job="burstcast", stream="unobserved", stat="p99"}', values: 2x20}
      - {series: 'burstcast_target_response_seconds{job="burstcast", stream="unobserved", stat="p99"}', values: 1x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="refuted", stat="p99"}', values: 900x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="refuted", stat="p99"}', values: 0.2x20}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="refuted"}', values: 8.6x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="refuted", status="unexplained"}', values: 1x20}
      - {series: 'burstcast_unexplained{job="burstcast", stream="refuted", cause="service_overlap"}', values: 1x20}
      - {series: 'burstcast_stream_status{job="burstcast", stream="briefly", status="unexplained"}', values: 1x9 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="briefly", status="ok"}', values: _x10 1x10}
    alert_rule_test:
      - eval_time: 6m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: really-slow}
            exp_annotations:
              summary: Latency on really-slow is over its target
              description: It is 3.0 times its target.
              runbook: docs/alerts.md#burstcastwaitovertarget
          - exp_labels: {job: burstcast, severity: critical, stream: unobserved}
            exp_annotations:
              summary: Latency on unobserved is over its target
              description: It is 2.0 times its target.
              runbook: docs/alerts.md#burstcastwaitovertarget
      - {eval_time: 6m, alertname: BurstcastOverloaded, exp_alerts: []}
      - {eval_time: 14m, alertname: BurstcastQueueUnexplained, exp_alerts: []}
      - eval_time: 16m
        alertname: BurstcastQueueUnexplained
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: really-slow}
            exp_annotations:
              summary: The real system behind really-slow does not behave like its queue
              description: "Do not rely on its predictions or on the servers that it advises. Its observed figures still hold."
              runbook: docs/alerts.md#burstcastqueueunexplained
          - exp_labels: {job: burstcast, severity: warning, stream: refuted}
            exp_annotations:
              summary: The real system behind refuted does not behave like its queue
              description: "Do not rely on its predictions or on the servers that it advises. Its observed figures still hold. Likely cause: service_overlap."
              runbook: docs/alerts.md#burstcastqueueunexplained
