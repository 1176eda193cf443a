# Values that switch on every part of the chart.
image: {repository: registry.example.com/burstcast, tag: "1.0"}
imagePullSecrets: [{name: registry}]
replicas: 3
config:
  target: p99=200ms
  streams:
    - {match: "*-eu", servers: 8}
  limits: {streams: 2000000}
  kafka:
    bootstrap: kafka.example.com:9093
    properties:
      security.protocol: SASL_SSL
      sasl.mechanism: PLAIN
      sasl.jaas.config: org.apache.kafka.common.security.plain.PlainLoginModule required username="burstcast" password="${KAFKA_PASSWORD}";
existingSecret: certificates
secrets: {KAFKA_PASSWORD: right-horse, HTTP_TOKEN: token-horse}
tokenKey: HTTP_TOKEN
javaOpts: -Xss512k
classPath: [/plugins]
env: [{name: TZ, value: UTC}]
initContainers:
  - {name: plugins, image: registry.example.com/plugins, volumeMounts: [{name: plugins, mountPath: /plugins}]}
extraVolumes: [{name: plugins, emptyDir: {}}]
extraVolumeMounts: [{name: plugins, mountPath: /plugins}]
service: {port: 80, annotations: {team: sre}}
serviceAccount: {name: kafka-reader, annotations: {team: sre}}
serviceMonitor:
  enabled: true
  labels: {release: monitoring}
  relabelings: [{targetLabel: cluster, replacement: eu}]
prometheusRule: {enabled: true, labels: {release: monitoring}}
dashboards: {enabled: true, annotations: {grafana_folder: Queues}}
podAnnotations: {team: sre}
podLabels: {team: sre}
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: spot, operator: Exists}]
affinity:
  podAntiAffinity:
    requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: kubernetes.io/hostname}]
topologySpreadConstraints: [{maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: ScheduleAnyway}]
priorityClassName: monitoring
