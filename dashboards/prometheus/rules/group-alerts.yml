# Alerts on the consumer groups that Burstcast watches. They read the series of recording.yml. A group is also a stream,
# so the alerts on a missed target, an overload and burstiness cover it too.
groups:
  - name: burstcast-groups
    rules:
      # Two minutes let a rolling restart pass.
      - alert: BurstcastGroupNotConsuming
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_group_state:max{state=~"stopped|stuck"})
        for: 2m
        keep_firing_for: 1m
        labels:
          severity: critical
        annotations:
          summary: Consumer group {{ $labels.stream }} has stopped consuming
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            Records wait, and it is {{ range printf "stream:burstcast_group_state:max{%s}" $own | query }}{{ .Labels.state }}{{ else }}not reading{{ end }}.
            {{- with printf "stream:burstcast_group_lag_seconds:max{%s}" $own | query }}
            The oldest has waited for {{ . | first | value | humanizeDuration }}.{{ end }}
          runbook: docs/alerts.md#burstcastgroupnotconsuming

      # This needs neither a target nor a time per record. A backlog that shrinks does not count, however large.
      - alert: BurstcastGroupFallingBehind
        expr: |
          stream:burstcast_group_lag_seconds:max > 60
          and deriv(stream:burstcast_group_lag_seconds:max[5m]) > 0.01
          unless on (cluster, namespace, job, stream) stream:burstcast_group_state:max{state=~"stopped|stuck"}
        for: 5m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Consumer group {{ $labels.stream }} is falling behind
          description: Its lag is {{ humanizeDuration $value }}, and keeps growing.
          runbook: docs/alerts.md#burstcastgroupfallingbehind

      - alert: BurstcastGroupCannotScale
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_group_remedy:max{remedy=~"add_partitions|spread_load|faster_consumers"})
        for: 15m
        keep_firing_for: 5m
        labels:
          severity: warning
        annotations:
          summary: More consumers cannot bring {{ $labels.stream }} within its target
          description: >-
            {{- $own := printf "cluster=%q,namespace=%q,job=%q,stream=%q" $labels.cluster $labels.namespace $labels.job $labels.stream -}}
            Even a consumer for each partition would miss it.
            {{- range printf "stream:burstcast_group_remedy:max{%s}" $own | query }}
            Remedy: {{ .Labels.remedy }}.{{ end }}
          runbook: docs/alerts.md#burstcastgroupcannotscale

      - alert: BurstcastGroupUnwatched
        expr: max by (cluster, namespace, job, stream) (stream:burstcast_group_state:max{state=~"absent|unknown"})
        for: 10m
        keep_firing_for: 2m
        labels:
          severity: warning
        annotations:
          summary: Nothing is known of consumer group {{ $labels.stream }}
          description: It does not exist or cannot be read, so no other alert covers it. Its verdict on the Burstcast page has the reason.
          runbook: docs/alerts.md#burstcastgroupunwatched
