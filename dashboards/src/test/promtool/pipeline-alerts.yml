# Each alert on Burstcast itself fires for its trouble, and stays silent without it.
rule_files:
  - ../../../prometheus/rules/*.yml
evaluation_interval: 1m
group_eval_order: [burstcast-recording, burstcast-streams, burstcast-pipeline]

tests:
  - name: one instance down is a warning; all down is critical
    interval: 1m
    input_series:
      - {series: 'up{job="burstcast", instance="a"}', values: 1 0x20}
      - {series: 'up{job="burstcast", instance="b"}', values: 1x9 0x10}
    alert_rule_test:
      - {eval_time: 5m, alertname: BurstcastInstanceDown, exp_alerts: []}
      - eval_time: 7m
        alertname: BurstcastInstanceDown
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, instance: a}
            exp_annotations:
              summary: The Burstcast instance a does no work
              description: It cannot be scraped, or one of its topologies has stopped. Other instances, if any, take its streams.
              runbook: docs/alerts.md#burstcastinstancedown
      - {eval_time: 11m, alertname: BurstcastDown, exp_alerts: []}
      - eval_time: 13m
        alertname: BurstcastDown
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical}
            exp_annotations:
              summary: No Burstcast instance can be scraped
              description: There are no predictions, so no alert on any stream can fire.
              runbook: docs/alerts.md#burstcastdown

  - name: it is down if no job has its name
    interval: 1m
    input_series:
      - {series: 'up{job="other", instance="a"}', values: 1x9}
    alert_rule_test:
      - {eval_time: 1m, alertname: BurstcastDown, exp_alerts: []}
      - eval_time: 6m
        alertname: BurstcastDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No Burstcast instance can be scraped
              description: There are no predictions, so no alert on any stream can fire.
              runbook: docs/alerts.md#burstcastdown

  - name: a rebalance passes; a topology that runs nowhere does not
    interval: 1m
    input_series:
      - {series: 'up{job="burstcast", instance="a"}', values: 1x20}
      - {series: 'burstcast_topology_running{job="burstcast", instance="a", topology="summarise"}', values: 1 0 1x3 0x15}
      - {series: 'up{job="burstcast", instance="b"}', values: 1x20}
      - {series: 'burstcast_topology_running{job="burstcast", instance="b", topology="summarise"}', values: 1 0 1x10 0x8}
    alert_rule_test:
      - {eval_time: 3m, alertname: BurstcastNotProcessing, exp_alerts: []}
      - {eval_time: 12m, alertname: BurstcastNotProcessing, exp_alerts: []}
      - eval_time: 12m
        alertname: BurstcastInstanceDown
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, instance: a}
            exp_annotations:
              summary: The Burstcast instance a does no work
              description: It cannot be scraped, or one of its topologies has stopped. Other instances, if any, take its streams.
              runbook: docs/alerts.md#burstcastinstancedown
      - eval_time: 17m
        alertname: BurstcastNotProcessing
        exp_alerts:
          - exp_labels: {job: burstcast, severity: critical, topology: summarise}
            exp_annotations:
              summary: Burstcast is up, but processes no records
              description: The summarise topology runs on no instance. Predictions are frozen at their last value.
              runbook: docs/alerts.md#burstcastnotprocessing

  - name: lag alerts once it lasts, and explains old predictions
    interval: 1m
    input_series:
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="a"}', values: 10 200 10x4 900x12}
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="b"}', values: 10x20}
      - {series: 'burstcast_prediction_age_seconds{job="burstcast", stream="web"}', values: 15x6 910x12}
    alert_rule_test:
      - {eval_time: 6m, alertname: BurstcastPipelineLagging, exp_alerts: []}
      - {eval_time: 14m, alertname: BurstcastPredictionsStale, exp_alerts: []}
      - eval_time: 14m
        alertname: BurstcastPipelineLagging
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning}
            exp_annotations:
              summary: Burstcast is behind its input
              description: The oldest unread input was sent 15m 0s ago. Predictions are as old, and new alerts on silence and burstiness are held back.
              runbook: docs/alerts.md#burstcastpipelinelagging

  - name: old predictions without lag are stale
    interval: 1m
    input_series:
      - {series: 'burstcast_pipeline_lag_seconds{job="burstcast", instance="a"}', values: 10x20}
      - {series: 'burstcast_prediction_age_seconds{job="burstcast", stream="web"}', values: 0+60x20}
    alert_rule_test:
      - {eval_time: 20m, alertname: BurstcastPipelineLagging, exp_alerts: []}
      - eval_time: 20m
        alertname: BurstcastPredictionsStale
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning}
            exp_annotations:
              summary: Burstcast reads its input, but does not renew its predictions
              description: The oldest prediction is 20m 0s old.
              runbook: docs/alerts.md#burstcastpredictionsstale

  - name: rejections alert above a thousandth of the input, whatever was counted before
    interval: 1m
    input_series:
      - {series: 'burstcast_records_read_total{job="burstcast", instance="a"}', values: 0+60000x30}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="not_json"}', values: 5000x10 9000x20}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="late"}', values: 70000+20x30}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="too_many_streams"}', values: 0x30}
    alert_rule_test:
      - {eval_time: 10m, alertname: BurstcastRecordsRejected, exp_alerts: []}
      - eval_time: 14m
        alertname: BurstcastRecordsRejected
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, reason: not_json}
            exp_annotations:
              summary: Burstcast rejects records as not_json
              description: It set 4000 records aside in 10 minutes, more than 0.1% of all that it read.
              runbook: docs/alerts.md#burstcastrecordsrejected
      - {eval_time: 25m, alertname: BurstcastRecordsRejected, exp_alerts: []}
      - {eval_time: 14m, alertname: BurstcastStreamLimitReached, exp_alerts: []}

  - name: a few bad records on a quiet input pass, but not one refused stream
    interval: 1m
    input_series:
      - {series: 'burstcast_records_read_total{job="burstcast", instance="a"}', values: 0+10x10}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="not_json"}', values: 0 9x9}
      - {series: 'burstcast_rejected_records_total{job="burstcast", instance="a", reason="too_many_streams"}', values: 0 50x9}
    alert_rule_test:
      - {eval_time: 5m, alertname: BurstcastRecordsRejected, exp_alerts: []}
      - eval_time: 5m
        alertname: BurstcastStreamLimitReached
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning, reason: too_many_streams}
            exp_annotations:
              summary: Burstcast takes no new streams
              description: An instance has reached limits.streams. Known streams go on; records of new ones are rejected.
              runbook: docs/alerts.md#burstcaststreamlimitreached

  - name: lost input alerts for a quarter of an hour
    interval: 1m
    input_series:
      - {series: 'burstcast_input_gaps_total{job="burstcast", instance="a"}', values: 0x4 1x25}
    alert_rule_test:
      - {eval_time: 4m, alertname: BurstcastInputLost, exp_alerts: []}
      - eval_time: 7m
        alertname: BurstcastInputLost
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning}
            exp_annotations:
              summary: Kafka deleted input before Burstcast read it
              description: The missing arrivals look like a pause in traffic until the window has moved past them.
              runbook: docs/alerts.md#burstcastinputlost
      - {eval_time: 22m, alertname: BurstcastInputLost, exp_alerts: []}

  - name: a transaction alerts only once it is no longer waited for
    interval: 1m
    input_series:
      - {series: 'burstcast_open_transaction_seconds{job="burstcast", instance="a"}', values: 0+60x4 0+60x9 0x10}
      - {series: 'burstcast_open_transaction_limit_seconds{job="burstcast", instance="a"}', values: 300x25}
    alert_rule_test:
      - {eval_time: 5m, alertname: BurstcastTransactionOpenTooLong, exp_alerts: []}
      - {eval_time: 10m, alertname: BurstcastTransactionOpenTooLong, exp_alerts: []}
      - eval_time: 13m
        alertname: BurstcastTransactionOpenTooLong
        exp_alerts:
          - exp_labels: {job: burstcast, severity: warning}
            exp_annotations:
              summary: An open transaction blocks one of Burstcast's input partitions
              description: >-
                It has been open for 8m 0s, which is past limits.transaction. That partition's arrivals are missing from
                the predictions.
              runbook: docs/alerts.md#burstcasttransactionopentoolong
      - {eval_time: 20m, alertname: BurstcastTransactionOpenTooLong, exp_alerts: []}

  - name: a refused file or a change that needs a restart alerts once it has outlasted a roll-out
    interval: 1m
    input_series:
      - {series: 'burstcast_config_reload_successful{job="burstcast", instance="a"}', values: 1 0x14 1x20}
      - {series: 'burstcast_config_restart_needed{job="burstcast", instance="a"}', values: 0x19 1x15}
    alert_rule_test:
      - {eval_time: 9m, alertname: BurstcastSettingsNotApplied, exp_alerts: []}
      - {eval_time: 18m, alertname: BurstcastSettingsNotApplied, exp_alerts: []}
      - eval_time: 12m
        alertname: BurstcastSettingsNotApplied
        exp_alerts: &not-applied
          - exp_labels: {job: burstcast, severity: warning}
            exp_annotations:
              summary: Burstcast does not run with the settings in its file
              description: The file is wrong, or has a change that needs a restart. The log says which.
              runbook: docs/alerts.md#burstcastsettingsnotapplied
      - {eval_time: 31m, alertname: BurstcastSettingsNotApplied, exp_alerts: *not-applied}

  - name: a disk that is nearly full or will be in four hours alerts, and a large one that is mostly used does not
    interval: 1m
    input_series:
      - {series: 'burstcast_data_directory_free_bytes{job="burstcast", instance="small"}', values: 1e8x30}
      - {series: 'burstcast_data_directory_free_bytes{job="burstcast", instance="filling"}', values: 10000000000-100000000x30}
      - {series: 'burstcast_data_directory_size_bytes{job="burstcast", instance="filling"}', values: 1e11x30}
      - {series: 'burstcast_data_directory_free_bytes{job="burstcast", instance="steady"}', values: 1e10x30}
      - {series: 'burstcast_data_directory_size_bytes{job="burstcast", instance="steady"}', values: 1e11x30}
    alert_rule_test:
      - {eval_time: 3m, alertname: BurstcastDiskFilling, exp_alerts: []}
      - eval_time: 20m
        alertname: BurstcastDiskFilling
        exp_alerts:
          - exp_labels: {job: burstcast, instance: small, severity: warning}
            exp_annotations: &disk
              summary: The disk of Burstcast's data directory is nearly full
              description: The embedded broker stops when it is, and no stream is predicted until there is room again.
              runbook: docs/alerts.md#burstcastdiskfilling
          - exp_labels: {job: burstcast, instance: filling, severity: warning}
            exp_annotations: *disk
