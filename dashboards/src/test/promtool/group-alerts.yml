# Each alert on a consumer group fires for its trouble, and stays silent for the groups beside it.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 1m
group_eval_order: [burstcast-recording, burstcast-groups, burstcast-streams]

tests:
  - name: a stopped or stuck group pages, and a restart or an idle group does not
    interval: 1m
    input_series:
      - {series: 'burstcast_group_state{job="burstcast", stream="gone", state="stopped"}', values: 1x30}
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="gone"}', values: 0+60x30}
      - {series: 'burstcast_group_state{job="burstcast", stream="hung", state="stuck"}', values: 1x30}
      - {series: 'burstcast_group_state{job="burstcast", stream="restart", state="stopped"}', values: 1 1 stale}
      - {series: 'burstcast_group_state{job="burstcast", stream="restart", state="active"}', values: _ _ 1x28}
      - {series: 'burstcast_group_state{job="burstcast", stream="quiet", state="idle"}', values: 1x30}
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="quiet"}', values: 0x30}
      - {series: 'burstcast_stream_status{job="burstcast", stream="quiet", status="idle"}', values: 1x30}
    alert_rule_test:
      - {eval_time: 1m, alertname: BurstcastGroupNotConsuming, exp_alerts: []}
      - eval_time: 5m
        alertname: BurstcastGroupNotConsuming
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, stream: gone}
            exp_annotations:
              summary: Consumer group gone has stopped consuming
              description: "Records wait, and it is stopped. The oldest has waited for 5m 0s."
              runbook: docs/alerts.md#burstcastgroupnotconsuming
          - exp_labels: {job: burstcast, severity: critical, stream: hung}
            exp_annotations:
              summary: Consumer group hung has stopped consuming
              description: "Records wait, and it is stuck."
              runbook: docs/alerts.md#burstcastgroupnotconsuming
      - {eval_time: 20m, alertname: BurstcastGroupFallingBehind, exp_alerts: []}
      - {eval_time: 20m, alertname: BurstcastStreamSilent, exp_alerts: []}

  - name: a growing lag alerts, and a draining, a steady or a small one does not
    interval: 1m
    input_series:
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="slow"}', values: 0+20x30}
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="draining"}', values: 3000-60x30}
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="delayed"}', values: 300x30}
      - {series: 'burstcast_group_lag_seconds{job="burstcast", stream="small"}', values: 0+1x30}
    alert_rule_test:
      - {eval_time: 8m, alertname: BurstcastGroupFallingBehind, exp_alerts: []}
      - eval_time: 12m
        alertname: BurstcastGroupFallingBehind
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: slow}
            exp_annotations:
              summary: Consumer group slow is falling behind
              description: "Its lag is 4m 0s, and keeps growing."
              runbook: docs/alerts.md#burstcastgroupfallingbehind

  - name: a target that consumers cannot meet is reported with its remedy
    interval: 1m
    input_series:
      - {series: 'burstcast_group_remedy{job="burstcast", stream="narrow", remedy="add_partitions"}', values: 1x30}
      - {series: 'burstcast_group_remedy{job="burstcast", stream="short", remedy="add_consumers"}', values: 1x30}
    alert_rule_test:
      - {eval_time: 14m, alertname: BurstcastGroupCannotScale, exp_alerts: []}
      - eval_time: 16m
        alertname: BurstcastGroupCannotScale
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: narrow}
            exp_annotations:
              summary: More consumers cannot bring narrow within its target
              description: "Even a consumer for each partition would miss it. Remedy: add_partitions."
              runbook: docs/alerts.md#burstcastgroupcannotscale

  - name: a misspelt group is reported, and a handover is not
    interval: 1m
    input_series:
      - {series: 'burstcast_group_state{job="burstcast", stream="biling", state="absent"}', values: 1x30}
      - {series: 'burstcast_group_state{job="burstcast", stream="moved", state="unknown"}', values: 1 1 stale}
      - {series: 'burstcast_group_state{job="burstcast", stream="moved", state="active"}', values: _ _ 1x28}
    alert_rule_test:
      - {eval_time: 9m, alertname: BurstcastGroupUnwatched, exp_alerts: []}
      - eval_time: 11m
        alertname: BurstcastGroupUnwatched
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, stream: biling}
            exp_annotations:
              summary: Nothing is known of consumer group biling
              description: "It does not exist or cannot be read, so no other alert covers it. Its verdict on the Burstcast page has the reason."
              runbook: docs/alerts.md#burstcastgroupunwatched
