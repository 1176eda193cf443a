# A stall, an outage, a surge and a gap. Each begins after one minute, and the series are as the service exports them then.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 10s
group_eval_order: [burstcast-recording, burstcast-streams]

tests:
  - name: a stall of 12 s pages nobody, although the long window stays over the target
    interval: 10s
    input_series:
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="long"}', values: 0.5x6 8x90}
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="short"}', values: 0.5x6 12x5 0.5x84}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="missed", cause="servers"}', values: _x7 1x5 stale}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="recovered", cause="servers"}', values: _x13 1x84}
      - {series: 'burstcast_observed_response_seconds{job="burstcast", stream="web", stat="p99"}', values: 0.5x6 8x90}
      - {series: 'burstcast_target_response_seconds{job="burstcast", stream="web", stat="p99"}', values: 1x97}
    alert_rule_test:
      - {eval_time: 2m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - {eval_time: 3m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - {eval_time: 7m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - {eval_time: 15m, alertname: BurstcastWaitOverTarget, exp_alerts: []}

  - name: an outage of four minutes pages while it lasts, asks for no servers, and resolves within two minutes
    interval: 10s
    input_series:
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="long"}', values: 0.5x6 20x90}
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="short"}', values: 0.5x6 100x26 0.5x63}
      - {series: 'burstcast_failed_ratio{job="burstcast", stream="web", window="short"}', values: 0x6 1x26 0x63}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="missed", cause="errors"}', values: _x7 1x26 stale}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="recovered", cause="errors"}', values: _x34 1x63}
      - {series: 'burstcast_required_servers{job="burstcast", stream="web"}', values: 7x6 8x26 7x63}
      - {series: 'burstcast_servers{job="burstcast", stream="web"}', values: 8x97}
    alert_rule_test:
      - eval_time: 2m20s
        alertname: BurstcastRequestsFailing
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: web}
            exp_annotations:
              summary: Requests on web are failing
              description: "In the last moments, 100% of them failed."
              runbook: docs/alerts.md#burstcastrequestsfailing
      - eval_time: 3m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: web}
            exp_annotations:
              summary: Latency on web is over its target
              description: "It is 20.0 times its target, because requests fail."
              runbook: docs/alerts.md#burstcastwaitovertarget
      - {eval_time: 7m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - {eval_time: 7m, alertname: BurstcastRequestsFailing, exp_alerts: []}

  - name: a surge names its cause and the servers, and its overload ends with it
    interval: 10s
    input_series:
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="long"}', values: 0.5x6 20x90}
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="short"}', values: 0.5x6 30x26 0.5x63}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="missed", cause="rate"}', values: _x7 1x26 stale}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="recovered", cause="rate"}', values: _x34 1x63}
      - {series: 'burstcast_required_servers{job="burstcast", stream="web"}', values: 7x6 13x90}
      - {series: 'burstcast_servers{job="burstcast", stream="web"}', values: 8x97}
      - {series: 'burstcast_utilization_ratio{job="burstcast", stream="web"}', values: 0.5x6 1.1x90}
    alert_rule_test:
      - eval_time: 3m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: web}
            exp_annotations:
              summary: Latency on web is over its target
              description: "It is 20.0 times its target, because there is more traffic than the servers can take. Servers needed to meet it: 13."
              runbook: docs/alerts.md#burstcastwaitovertarget
      - {eval_time: 7m, alertname: BurstcastWaitOverTarget, exp_alerts: []}
      - {eval_time: 8m, alertname: BurstcastOverloaded, exp_alerts: []}

  - name: a gap of 45 s raises nothing
    interval: 10s
    input_series:
      - {series: 'burstcast_incident{job="burstcast", stream="web", cause="gap"}', values: _x7 1x3 stale}
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="long"}', values: 0.5x30}
    alert_rule_test:
      - {eval_time: 2m10s, alertname: BurstcastInputMissing, exp_alerts: []}
      - {eval_time: 3m, alertname: BurstcastWaitOverTarget, exp_alerts: []}

  - name: a long gap warns, and does not resolve an alert that was firing
    interval: 10s
    input_series:
      - {series: 'burstcast_incident{job="burstcast", stream="web", cause="gap"}', values: _x19 1x40}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="ok"}', values: 1x30 stale}
      - {series: 'burstcast_stream_status{job="burstcast", stream="web", status="idle"}', values: _x31 1x28}
      - {series: 'burstcast_target_ratio{job="burstcast", stream="web", window="long"}', values: 3x59}
      - {series: 'burstcast_conclusion{job="burstcast", stream="web", state="missed", cause="burstiness"}', values: 1x59}
    alert_rule_test:
      - eval_time: 4m20s
        alertname: BurstcastInputMissing
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: web}
            exp_annotations:
              summary: The input of web has stopped abruptly
              description: "Its log has stopped coming, or its servers hang. Its advice and its alerts are held as they were."
              runbook: docs/alerts.md#burstcastinputmissing
      - eval_time: 9m
        alertname: BurstcastWaitOverTarget
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: web}
            exp_annotations:
              summary: Latency on web is over its target
              description: "It is 3.0 times its target, because the traffic comes in bursts."
              runbook: docs/alerts.md#burstcastwaitovertarget
