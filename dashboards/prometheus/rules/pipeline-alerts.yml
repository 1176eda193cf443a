# Alerts on Burstcast itself. They expect one scrape job per deployment, with "burstcast" in its name.
groups:
  - name: burstcast-pipeline
    rules:
      # Kubernetes drops the target of a pod that is gone, so a deployment that had one in the last day counts as down.
      - alert: BurstcastDown
        expr: |
          max by (cluster, namespace, job) (up{job=~".*burstcast.*"} or 0 * last_over_time(up{job=~".*burstcast.*"}[1d])) == 0
          or absent_over_time(up{job=~".*burstcast.*"}[1d])
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No Burstcast instance can be scraped
          description: There are no predictions, so no alert on any stream can fire.
          runbook: docs/alerts.md#burstcastdown

      - alert: BurstcastNotProcessing
        expr: max by (cluster, namespace, job, topology) (max_over_time(burstcast_topology_running[1m])) == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Burstcast is up, but processes no records
          description: The {{ $labels.topology }} topology runs on no instance. Predictions are frozen at their last value.
          runbook: docs/alerts.md#burstcastnotprocessing

      - alert: BurstcastInstanceDown
        expr: min by (cluster, namespace, job, instance) (burstcast_topology_running or up{job=~".*burstcast.*"}) == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The Burstcast instance {{ $labels.instance }} does no work
          description: It cannot be scraped, or one of its topologies has stopped. Other instances, if any, take its streams.
          runbook: docs/alerts.md#burstcastinstancedown

      - alert: BurstcastPipelineLagging
        expr: job:burstcast_pipeline_lag_seconds:max1m > 60
        for: 5m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Burstcast is behind its input
          description: >-
            The oldest unread input was sent {{ humanizeDuration $value }} ago. Predictions are as old, and new alerts on
            silence and burstiness are held back.
          runbook: docs/alerts.md#burstcastpipelinelagging

      - alert: BurstcastPredictionsStale
        expr: |
          max by (cluster, namespace, job) (max_over_time(burstcast_prediction_age_seconds[1m])) > 600
          unless job:burstcast_pipeline_lag_seconds:max1m > 60
        for: 5m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Burstcast reads its input, but does not renew its predictions
          description: The oldest prediction is {{ humanizeDuration $value }} old.
          runbook: docs/alerts.md#burstcastpredictionsstale

      - alert: BurstcastRecordsRejected
        expr: |
          reason:burstcast_rejected_records:increase10m{reason!="too_many_streams"} >= 10
          > on (cluster, namespace, job) group_left () 0.001 * sum by (cluster, namespace, job) (increase(burstcast_records_read_total[10m]))
        for: 2m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Burstcast rejects records as {{ $labels.reason }}
          description: It set {{ printf "%.0f" $value }} records aside in 10 minutes, more than 0.1% of all that it read.
          runbook: docs/alerts.md#burstcastrecordsrejected

      - alert: BurstcastStreamLimitReached
        expr: reason:burstcast_rejected_records:increase10m{reason="too_many_streams"} > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: Burstcast takes no new streams
          description: An instance has reached limits.streams. Known streams go on; records of new ones are rejected.
          runbook: docs/alerts.md#burstcaststreamlimitreached

      - alert: BurstcastSettingsNotApplied
        expr: |
          group by (cluster, namespace, job) (burstcast_config_reload_successful == 0 or burstcast_config_restart_needed == 1)
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Burstcast does not run with the settings in its file
          description: The file is wrong, or has a change that needs a restart. The log says which.
          runbook: docs/alerts.md#burstcastsettingsnotapplied

      - alert: BurstcastInputLost
        expr: sum by (cluster, namespace, job) (increase(burstcast_input_gaps_total[15m])) > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: Kafka deleted input before Burstcast read it
          description: The missing arrivals look like a pause in traffic until the window has moved past them.
          runbook: docs/alerts.md#burstcastinputlost

      - alert: BurstcastTransactionOpenTooLong
        expr: max by (cluster, namespace, job) (burstcast_open_transaction_seconds > burstcast_open_transaction_limit_seconds)
        for: 1m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: An open transaction blocks one of Burstcast's input partitions
          description: >-
            It has been open for {{ humanizeDuration $value }}, which is past limits.transaction. That partition's
            arrivals are missing from the predictions.
          runbook: docs/alerts.md#burstcasttransactionopentoolong

      - alert: BurstcastDiskFilling
        expr: |
          min by (cluster, namespace, job, instance) (burstcast_data_directory_free_bytes) < 256 * 1024 * 1024
          or min by (cluster, namespace, job, instance) (predict_linear(burstcast_data_directory_free_bytes[1h], 4 * 3600)) < 0
          and min by (cluster, namespace, job, instance) (burstcast_data_directory_free_bytes / burstcast_data_directory_size_bytes) < 0.2
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The disk of Burstcast's data directory is nearly full
          description: The embedded broker stops when it is, and no stream is predicted until there is room again.
          runbook: docs/alerts.md#burstcastdiskfilling
