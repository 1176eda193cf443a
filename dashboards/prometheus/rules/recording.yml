# One series per stream, whichever instance exports it. The alerts and the dashboards read these.
#
# A deployment is known by `cluster`, `namespace` and `job`, so every `by` and `on` in these files names all three. A
# label that your Prometheus does not set is simply left out.
#
# When a stream moves between instances, it is exported twice for a moment, or not at all for a while. `max` takes care
# of the first. For the second, each rule repeats its own last result while its stream is known and no instance exports
# it. A value that the owner withdraws, such as the wait of an idle stream, goes at once.
groups:
  - name: burstcast-recording
    rules:
      - record: stream:burstcast_known:group
        expr: group by (cluster, namespace, job, stream) (last_over_time(burstcast_stream_status[2m]))

      - record: stream:burstcast_stream_status:max
        expr: |
          topk by (cluster, namespace, job, stream) (1, max by (cluster, namespace, job, stream, status) (burstcast_stream_status))
          or stream:burstcast_stream_status:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_burstiness_change_timestamp_seconds:max
        expr: |
          topk by (cluster, namespace, job, stream) (1, max by (cluster, namespace, job, stream, direction) (burstcast_burstiness_change_timestamp_seconds))
          or stream:burstcast_burstiness_change_timestamp_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_predicted_wait_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_predicted_wait_seconds)
          or stream:burstcast_predicted_wait_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_replayed_wait_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_replayed_wait_seconds)
          or stream:burstcast_replayed_wait_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_observed_wait_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_observed_wait_seconds)
          or stream:burstcast_observed_wait_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_observed_response_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_observed_response_seconds)
          or stream:burstcast_observed_response_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_predicted_response_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_predicted_response_seconds)
          or stream:burstcast_predicted_response_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_target_response_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_target_response_seconds)
          or stream:burstcast_target_response_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_target_wait_seconds:max
        expr: |
          max by (cluster, namespace, job, stream, stat) (burstcast_target_wait_seconds)
          or stream:burstcast_target_wait_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_arrivals_per_second:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_arrivals_per_second)
          or stream:burstcast_arrivals_per_second:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_utilization_ratio:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_utilization_ratio)
          or stream:burstcast_utilization_ratio:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_service_seconds:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_service_seconds)
          or stream:burstcast_service_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_servers:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_servers)
          or stream:burstcast_servers:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_required_servers:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_required_servers)
          or stream:burstcast_required_servers:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_headroom_ratio:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_headroom_ratio)
          or stream:burstcast_headroom_ratio:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_group_state:max
        expr: |
          topk by (cluster, namespace, job, stream) (1, max by (cluster, namespace, job, stream, state) (burstcast_group_state))
          or stream:burstcast_group_state:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_group_lag_seconds:max
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_group_lag_seconds)
          or stream:burstcast_group_lag_seconds:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_group_remedy:max
        expr: |
          topk by (cluster, namespace, job, stream) (1, max by (cluster, namespace, job, stream, remedy) (burstcast_group_remedy))
          or stream:burstcast_group_remedy:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_conclusion:max
        expr: |
          topk by (cluster, namespace, job, stream) (1, max by (cluster, namespace, job, stream, state, cause) (burstcast_conclusion))
          or stream:burstcast_conclusion:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_target_ratio:max
        expr: |
          max by (cluster, namespace, job, stream, window) (burstcast_target_ratio)
          or stream:burstcast_target_ratio:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_failed_ratio:max
        expr: |
          max by (cluster, namespace, job, stream, window) (burstcast_failed_ratio)
          or stream:burstcast_failed_ratio:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_incident:max
        expr: |
          max by (cluster, namespace, job, stream, cause) (burstcast_incident)
          or stream:burstcast_incident:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      # The worst limit of the target as a multiple of what it allows, as the stream's conclusion has it: that of the long
      # window, or of the short one once the trouble is over. Where that series is absent, the time counts as it was
      # observed, or else as it is predicted. A prediction that the stream's own log refutes does not count.
      - record: stream:burstcast_wait_to_target:ratio
        expr: |
          max by (cluster, namespace, job, stream) (
            stream:burstcast_target_ratio:max{window="short"} and on (cluster, namespace, job, stream) stream:burstcast_conclusion:max{state="recovered"}
            or on (cluster, namespace, job, stream) stream:burstcast_target_ratio:max{window="long"}
          )
          or max by (cluster, namespace, job, stream) (
            stream:burstcast_observed_wait_seconds:max / stream:burstcast_target_wait_seconds:max
            or stream:burstcast_observed_response_seconds:max / stream:burstcast_target_response_seconds:max
          )
          or max by (cluster, namespace, job, stream) (
            stream:burstcast_predicted_wait_seconds:max / stream:burstcast_target_wait_seconds:max
            or stream:burstcast_predicted_response_seconds:max / stream:burstcast_target_response_seconds:max
          ) unless on (cluster, namespace, job, stream) stream:burstcast_stream_status:max{status="unexplained"}

      # The predicted share that a capacity or a timeout drops, as a multiple of what the target allows.
      - record: stream:burstcast_loss_to_target:ratio
        expr: |
          max by (cluster, namespace, job, stream) (burstcast_predicted_loss_ratio / burstcast_target_loss_ratio)
            unless on (cluster, namespace, job, stream) stream:burstcast_stream_status:max{status="unexplained"}
          or stream:burstcast_loss_to_target:ratio
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      # From 1 up, a stream misses its target or is overloaded. Without a target, a p99 of 100 service times stands in,
      # which is about what random traffic meets on one server at 95% load. The built-in page ranks by the same figure.
      # A consumer group that has stopped or is stuck has the risk 1.
      - record: stream:burstcast_risk:ratio
        expr: |
          max by (cluster, namespace, job, stream) (stream:burstcast_stream_status:max{status=~"stopped|stuck"})
          or max by (cluster, namespace, job, stream) (
            label_replace(
              stream:burstcast_wait_to_target:ratio
              or stream:burstcast_predicted_wait_seconds:max{stat="p99"}
                / on (cluster, namespace, job, stream) (100 * stream:burstcast_service_seconds:max),
              "of", "time", "", ""
            )
            or label_replace(stream:burstcast_loss_to_target:ratio, "of", "loss", "", "")
            or stream:burstcast_utilization_ratio:max
          ) and stream:burstcast_utilization_ratio:max

      # This count is kept in Kafka and moves between instances whole, so rate() on one instance would misread it.
      - record: reason:burstcast_rejected_records:max
        expr: |
          max by (cluster, namespace, job, reason) (burstcast_rejected_records_total)
          or max by (cluster, namespace, job, reason) (last_over_time(burstcast_rejected_records_total[2m]))

      - record: reason:burstcast_rejected_records:increase10m
        expr: reason:burstcast_rejected_records:max - min_over_time(reason:burstcast_rejected_records:max[10m])

      # 1 while each topology runs on some instance, 0 while one runs nowhere, and absent while none can be scraped.
      - record: job:burstcast_processing:min
        expr: |
          min by (cluster, namespace, job) (
            max by (cluster, namespace, job, topology) (max_over_time(burstcast_topology_running[1m]))
          )

      # Held for a minute, because the lag of a partition is unknown while it changes hands.
      - record: job:burstcast_pipeline_lag_seconds:max1m
        expr: max by (cluster, namespace, job) (max_over_time(burstcast_pipeline_lag_seconds[1m]))
