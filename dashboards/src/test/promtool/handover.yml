# Streams that move between instances, and a pipeline that catches up. One sample is 10 s.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 10s
group_eval_order: [burstcast-recording, burstcast-streams, burstcast-pipeline]

tests:
  - name: alerts keep firing, once each, through a gap at 6m10s and an overlap at 9m
    interval: 10s
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="overloaded", instance="a"}', values: 1x36 stale _x16 1x30}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="overloaded", instance="b"}', values: _x41 1x15 stale}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="web", instance="a"}', values: 1.5x36 stale _x16 1.5x30}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="web", instance="b"}', values: _x41 1.5x15 stale}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="web", stat="p99", instance="a"}', values: 3x36 stale _x16 3x30}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="web", stat="p99", instance="b"}', values: _x41 3x15 stale}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="web", stat="p99", instance="a"}', values: 1x36 stale _x16 1x30}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="web", stat="p99", instance="b"}', values: _x41 1x15 stale}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="web", direction="up", instance="a"}', values: 0x36 stale _x16 0x30}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="web", direction="up", instance="b"}', values: _x41 0x15 stale}
      - {series: 'burstcast_arrivals_per_second{job="burstcast", stream="web", instance="a"}', values: 50x36 stale _x16 50x30}
      - {series: 'burstcast_arrivals_per_second{job="burstcast", stream="web", instance="b"}', values: _x41 50x15 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="idle", instance="a"}', values: 1x36 stale _x16 1x30}
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="idle", instance="b"}', values: _x41 1x15 stale}
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="b"}', values: _x41 90x3 5x40}
    promql_expr_test:
      - eval_time: 11m
        expr: sum by (alertname) (count_over_time(ALERTS{alertstate="firing", stream!=""}[5m55s]))
        exp_samples:
          - {labels: '{alertname="BurstcastBurstinessRose"}', value: 36}
          - {labels: '{alertname="BurstcastWaitOverTarget"}', value: 36}
          - {labels: '{alertname="BurstcastOverloaded"}', value: 36}
          - {labels: '{alertname="BurstcastStreamSilent"}', value: 36}
      - eval_time: 6m30s
        expr: count(burstcast_stream_status)
        exp_samples: []
      - eval_time: 6m30s
        expr: sum(stream:burstcast_arrivals_per_second:max)
        exp_samples:
          - {labels: '{}', value: 50}
      - eval_time: 6m30s
        expr: count(stream:burstcast_stream_status:max)
        exp_samples:
          - {labels: '{}', value: 2}
      - eval_time: 9m10s
        expr: sum(burstcast_arrivals_per_second)
        exp_samples:
          - {labels: '{}', value: 100}
      - eval_time: 9m10s
        expr: sum(stream:burstcast_arrivals_per_second:max)
        exp_samples:
          - {labels: '{}', value: 50}
      - eval_time: 9m10s
        expr: count(stream:burstcast_stream_status:max)
        exp_samples:
          - {labels: '{}', value: 2}

  - name: a gap does not restart the time that an alert has been pending
    interval: 10s
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="ok", instance="a"}', values: 1x12 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="ok", instance="b"}', values: _x18 1x20}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="web", stat="p99", instance="a"}', values: 3x12 stale}
      - {series: 'burstcast_predicted_wait_seconds{job="burstcast", stream="web", stat="p99", instance="b"}', values: _x18 3x20}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="web", stat="p99", instance="a"}', values: 1x12 stale}
      - {series: 'burstcast_target_wait_seconds{job="burstcast", stream="web", stat="p99", instance="b"}', values: _x18 1x20}
    promql_expr_test:
      - eval_time: 5m
        expr: count(ALERTS{alertname="BurstcastWaitOverTarget", alertstate="firing"})
        exp_samples:
          - {labels: '{}', value: 1}

  - name: two instances that disagree for a moment count once
    interval: 10s
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="ok", instance="a"}', values: 1x2}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="poor_fit", instance="b"}', values: 1x2}
    promql_expr_test:
      - eval_time: 10s
        expr: count(stream:burstcast_stream_status:max)
        exp_samples:
          - {labels: '{}', value: 1}

  - name: a withdrawn value goes at once, and an expired stream after two minutes
    interval: 10s
    input_series:
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="ok"}', values: 1x2 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="idle"}', values: _x3 1x2 stale}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="web"}', values: 0.5x2 stale}
    promql_expr_test:
      - eval_time: 30s
        expr: stream:burstcast_utilization_ratio:max
        exp_samples: []
      - eval_time: 2m40s
        expr: count(stream:burstcast_stream_status:max)
        exp_samples:
          - {labels: '{}', value: 1}
      - eval_time: 3m
        expr: stream:burstcast_stream_status:max
        exp_samples: []

  - name: the count of rejected records moves without looking like new ones
    interval: 10s
    input_series:
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="late"}', values: 9000x12 stale _x16 9000x30}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="b", reason="late"}', values: _x17 9000x16 stale}
      - {series: 'burstcast_records_read_total{job="burstcast", instance="a"}', values: 0+10x60}
    promql_expr_test:
      - eval_time: 10m
        expr: max(max_over_time(reason:burstcast_rejected_records:increase10m[10m]))
        exp_samples:
          - {labels: '{}', value: 0}

  - name: a silence and a rise that ended within the backlog raise nothing
    interval: 10s
    input_series:
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="a"}', values: 1200-20x59 5x30}
      - {series: 'burstcast_stream_status{job="burstcast", stream="paused", status="idle"}', values: 1x49 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="paused", status="ok"}', values: _x50 1x40}
      - {series: 'burstcast_stream_status{job="burstcast", stream="spiked", status="ok"}', values: 1x90}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="spiked", direction="up"}', values: _x5 -600x40 stale}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="spiked", direction="down"}', values: _x46 120x44}
    promql_expr_test:
      - eval_time: 15m
        expr: count_over_time(ALERTS{stream!=""}[15m])
        exp_samples: []

  - name: a silence and a rise that still hold alert once the backlog is read
    interval: 10s
    input_series:
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="a"}', values: 600-20x29 5x40}
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="idle"}', values: 1x70}
      - {series: 'burstcast_stream_status{job="burstcast", stream="spiked", status="ok"}', values: 1x70}
      - {series: 'burstcast_burstiness_change_timestamp_seconds{job="burstcast", stream="spiked", direction="up"}', values: _x5 -300x65}
    alert_rule_test:
      - {eval_time: 5m, alertname: BurstcastStreamSilent, exp_alerts: []}
      - {eval_time: 5m, alertname: BurstcastBurstinessRose, exp_alerts: []}
    promql_expr_test:
      - eval_time: 10m
        expr: count by (alertname) (ALERTS{alertstate="firing", stream!=""})
        exp_samples:
          - {labels: '{alertname="BurstcastBurstinessRose"}', value: 1}
          - {labels: '{alertname="BurstcastStreamSilent"}', value: 1}
