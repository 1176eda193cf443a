# Critical alerts go to `page` and all others to `notify`. Until you give the receivers a destination, alerts show only
# on Alertmanager's own page.
receivers:
  - name: page
    # webhook_configs:
    #   - url: https://example.com/page
  - name: notify
    # webhook_configs:
    #   - url: https://example.com/notify

route:
  receiver: notify
  # One message lists all streams with the same trouble, however many there are.
  group_by: [cluster, namespace, job, alertname]
  group_wait: 10s
  group_interval: 2m
  repeat_interval: 12h
  routes:
    - matchers: ['severity="critical"']
      receiver: page
      repeat_interval: 4h
    - matchers: ['severity="info"']
      repeat_interval: 3d

# A cause hides its symptoms.
inhibit_rules:
  - source_matchers: ['alertname=~"BurstcastOverloaded|BurstcastRequestsFailing|BurstcastGroupNotConsuming"']
    target_matchers: ['alertname=~"BurstcastWaitOverTarget|BurstcastLossOverTarget|BurstcastGroupFallingBehind"']
    equal: [cluster, namespace, job, stream]
  - source_matchers: ['alertname="BurstcastInputMissing"']
    target_matchers: ['alertname="BurstcastStreamSilent"']
    equal: [cluster, namespace, job, stream]
  - source_matchers: ['alertname=~"BurstcastDown|BurstcastNotProcessing"']
    target_matchers: ['alertname=~"BurstcastInstanceDown|BurstcastPipelineLagging|BurstcastPredictionsStale"']
    equal: [cluster, namespace, job]
