# Alerts on the traffic that Burstcast watches. They read the series of recording.yml.
groups:
  - name: burstcast-streams
    rules:
      # The change's time is event time, so one that is found in an old backlog is already too old. While the pipeline
      # is behind, a later fall may be still unread, so no new alert starts; one that is firing stays.
      - alert: BurstcastBurstinessRose
        expr: |
          max by (cluster, namespace, job, stream) (time() - stream:burstcast_burstiness_change_timestamp_seconds:max{direction="up"}) < 1800
          unless on (cluster, namespace, job, stream) (
            stream:burstcast_known:group and on (cluster, namespace, job) job:burstcast_pipeline_lag_seconds:max1m > 60
            unless on (cluster, namespace, job, stream) ALERTS{alertname="BurstcastBurstinessRose", alertstate="firing"}
          )
        for: 30s
        labels:
          severity: warning
        annotations:
          summary: Traffic on {{ $labels.stream }} turned burstier
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            {{ $change := printf "max(last_over_time(burstcast_burstiness_change_%%s{%s,direction='up'}[2m]))"
            (reReplaceAll "%" "%%" $own) -}}
            Burstiness rose
            {{- with printf $change "ratio" | query }} by a factor of {{ . | first | value | printf "%.1f" }}{{ end }}
            {{- with printf $change "scale_seconds" | query }}, most of all over {{ . | first | value | humanizeDuration }}{{ end }}.
            {{- with printf $change "p99_before_seconds" | query }} The predicted p99 wait was {{ . | first | value | humanizeDuration }}.{{ end }}
            {{- with printf $change "p99_after_seconds" | query }} With the new traffic it is {{ . | first | value | humanizeDuration }}.{{ end }}
            {{- with printf "topk(1, burstcast_burst_source{%s})" $own | query }} Most of the bursts come from {{ . | first | label "field" }} {{ . | first | label "value" }}.{{ end }}
          runbook: docs/alerts.md#burstcastburstinessrose

      # A stall of a few seconds keeps the short window over the target for under a minute, which this outwaits.
      - alert: BurstcastWaitOverTarget
        expr: stream:burstcast_wait_to_target:ratio > 1
        for: 90s
        keep_firing_for: 1m
        labels:
          severity: critical
        annotations:
          summary: Latency on {{ $labels.stream }} is over its target
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            It is {{ printf "%.1f" $value }} times its target
            {{- range printf "stream:burstcast_conclusion:max{%s}" $own | query }}
            {{- if eq .Labels.cause "rate" }}, because there is more traffic than the servers can take
            {{- else if eq .Labels.cause "burstiness" }}, because the traffic comes in bursts
            {{- else if eq .Labels.cause "service" }}, because requests take too long to serve
            {{- else if eq .Labels.cause "servers" }}, because servers have stalled or are missing
            {{- else if eq .Labels.cause "errors" }}, because requests fail
            {{- end }}{{ end }}.
            {{- with printf "stream:burstcast_required_servers:max{%s} unless stream:burstcast_required_servers:max <= stream:burstcast_servers:max" $own | query }}
            Servers needed to meet it: {{ . | first | value }}.{{ end }}
          runbook: docs/alerts.md#burstcastwaitovertarget

      # This needs no target. One failure among a few requests has left the short window before the minute is up.
      - alert: BurstcastRequestsFailing
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_failed_ratio:max{window="short"}) > 0.05
        for: 1m
        keep_firing_for: 1m
        labels:
          severity: critical
        annotations:
          summary: Requests on {{ $labels.stream }} are failing
          description: In the last moments, {{ humanizePercentage $value }} of them failed.
          runbook: docs/alerts.md#burstcastrequestsfailing

      - alert: BurstcastInputMissing
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_incident:max{cause="gap"})
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: The input of {{ $labels.stream }} has stopped abruptly
          description: Its log has stopped coming, or its servers hang. Its advice and its alerts are held as they were.
          runbook: docs/alerts.md#burstcastinputmissing

      # A timeout keeps the wait of the served within any longer target, so that alert alone would stay silent.
      - alert: BurstcastLossOverTarget
        expr: stream:burstcast_loss_to_target:ratio > 1
        for: 5m
        keep_firing_for: 2m
        labels:
          severity: critical
        annotations:
          summary: More of {{ $labels.stream }} is dropped than its target allows
          description: The predicted share that finds no room or times out is {{ printf "%.1f" $value }} times the limit.
          runbook: docs/alerts.md#burstcastlossovertarget

      # A stream that is really overloaded has that status. The load of an unexplained one rests on refuted figures.
      - alert: BurstcastOverloaded
        expr: |
          stream:burstcast_utilization_ratio:max >= 1
          unless on (cluster, namespace, job, stream) stream:burstcast_stream_status:max{status="unexplained"}
          unless on (cluster, namespace, job, stream) stream:burstcast_conclusion:max{state="recovered"}
        for: 2m
        keep_firing_for: 2m
        labels:
          severity: critical
        annotations:
          summary: Work on {{ $labels.stream }} arrives faster than it is served
          description: The traffic needs {{ humanizePercentage $value }} of the servers' time, so the queue keeps growing.
          runbook: docs/alerts.md#burstcastoverloaded

      - alert: BurstcastQueueUnexplained
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_stream_status:max{status="unexplained"})
        for: 15m
        keep_firing_for: 5m
        labels:
          severity: warning
        annotations:
          summary: The real system behind {{ $labels.stream }} does not behave like its queue
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            Do not rely on its predictions or on the servers that it advises. Its observed figures still hold.
            {{- range printf "max by (cause) (last_over_time(burstcast_unexplained{%s}[2m]))" $own | query }}
            Likely cause: {{ .Labels.cause }}.{{ end }}
          runbook: docs/alerts.md#burstcastqueueunexplained

      # Waits under a tenth of a service time are too small to matter, and too rare to replay well.
      - alert: BurstcastPredictionDisagrees
        expr: |
          max by (cluster, namespace, job, stream) (
            stream:burstcast_replayed_wait_seconds:max{stat="mean"} / stream:burstcast_predicted_wait_seconds:max > 2
            and stream:burstcast_replayed_wait_seconds:max
              > on (cluster, namespace, job, stream) group_left () stream:burstcast_service_seconds:max / 10
            or
            stream:burstcast_predicted_wait_seconds:max{stat="mean"} / stream:burstcast_replayed_wait_seconds:max > 2
            and stream:burstcast_predicted_wait_seconds:max
              > on (cluster, namespace, job, stream) group_left () stream:burstcast_service_seconds:max / 10
          )
          and stream:burstcast_utilization_ratio:max < 1
        for: 15m
        keep_firing_for: 5m
        labels:
          severity: info
        annotations:
          summary: The prediction for {{ $labels.stream }} disagrees with its replay
          description: The predicted and the replayed mean wait differ by a factor of {{ printf "%.1f" $value }}.
          runbook: docs/alerts.md#burstcastpredictiondisagrees

      # While the pipeline is behind, the arrivals that end a silence may be still unread. An hour that the stream's cycle
      # has as all but silent raises no alert, and neither does an idle consumer group.
      - alert: BurstcastStreamSilent
        expr: |
          max by (cluster, namespace, job, stream) (stream:burstcast_stream_status:max{status="idle"})
          unless on (cluster, namespace, job, stream) stream:burstcast_group_state:max
          unless on (cluster, namespace, job, stream) last_over_time(burstcast_cycle_ratio[2m]) < 0.05
          unless on (cluster, namespace, job, stream) (
            stream:burstcast_known:group and on (cluster, namespace, job) job:burstcast_pipeline_lag_seconds:max1m > 60
            unless on (cluster, namespace, job, stream) ALERTS{alertname="BurstcastStreamSilent", alertstate="firing"}
          )
        for: 3m
        labels:
          severity: warning
        annotations:
          summary: Nothing arrives on {{ $labels.stream }}
          description: The stream has been silent for much longer than its usual gap. Its predictions are withdrawn.
          runbook: docs/alerts.md#burstcaststreamsilent

      - alert: BurstcastStreamMostlyLate
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_stream_status:max{status="late"})
        for: 5m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Most records of {{ $labels.stream }} come too late
          description: More than half of its recent records are older than the grace period. Its predictions are withdrawn.
          runbook: docs/alerts.md#burstcaststreammostlylate

      - alert: BurstcastPredictionFailing
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_stream_status:max{status="failed"})
        for: 10m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: There is no prediction for {{ $labels.stream }}
          description: Its fit or its queue cannot be computed. The stream's verdict on the Burstcast page has the reason.
          runbook: docs/alerts.md#burstcastpredictionfailing
