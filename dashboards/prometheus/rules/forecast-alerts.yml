# The warning of a coming breach. Its series are held through a handover, like those of recording.yml.
groups:
  - name: burstcast-forecast
    rules:
      - record: stream:burstcast_forecast_breach_probability:max
        expr: |
          max by (cluster, namespace, job, stream, ahead) (burstcast_forecast_breach_probability)
          or stream:burstcast_forecast_breach_probability:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      - record: stream:burstcast_forecast_required_servers:max
        expr: |
          max by (cluster, namespace, job, stream, ahead) (burstcast_forecast_required_servers)
          or stream:burstcast_forecast_required_servers:max
            and on (cluster, namespace, job, stream) stream:burstcast_known:group
            unless on (cluster, namespace, job, stream) burstcast_stream_status

      # Each stretch alerts on its own, so that the next hour can go to a ticket and the next minutes to a person.
      # The threshold is a trade that docs/forecast.md measures. A stream that is over its target already has that alert.
      - alert: BurstcastBreachLikely
        expr: |
          stream:burstcast_forecast_breach_probability:max > 0.5
          unless on (cluster, namespace, job, stream) ALERTS{alertname="BurstcastWaitOverTarget", alertstate="firing"}
          unless on (cluster, namespace, job, stream) stream:burstcast_stream_status:max{status="unexplained"}
        for: 30s
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.stream }} will probably miss its target in the next {{ $labels.ahead }}'
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            The chance is {{ humanizePercentage $value }}.
            {{- with printf "stream:burstcast_forecast_required_servers:max{%s,ahead=%q}" $own $labels.ahead | query }}
            Servers to scale to: {{ . | first | value }}.{{ end }}
          runbook: docs/alerts.md#burstcastbreachlikely
