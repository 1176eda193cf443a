# docs/kubernetes.md shows how to install the chart.

image:
  # No image is published. Build the Dockerfile, push it to your registry, and name it here.
  repository: burstcast
  # By default the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Instances share the work. More than config.kafka.partitions (4) gain nothing.
replicas: 1

# Any setting of burstcast.reference.yml. A change to the settings of streams reaches the running pods, and any other
# change replaces them. The chart itself sets data-dir, http.host and http.port.
config:
  # Takes OTLP traces and JSON lines at the Service's port. Any pod can then write, unless tokenKey is set.
  # receive: true
  kafka:
    # Required: your cluster, as HOST:PORT.
    bootstrap: ""

# Each key of a Secret becomes a variable, which `config` can use as ${KAFKA_PASSWORD}.
# The name of a Secret of your own.
existingSecret: ""
# Or keys and values for one that the chart makes.
secrets: {}
# The key in either Secret of the token that guards /metrics and the API. The ServiceMonitor then sends it.
tokenKey: ""

# Options for the JVM. The heap is 70% of the memory limit unless these say otherwise.
javaOpts: ""
# Jars, or folders of jars, with login plug-ins such as that for MSK IAM. Bring them in with the four lists below.
classPath: []
env: []
initContainers: []
extraVolumes: []
extraVolumeMounts: []

# Enough for about 1,000 streams. docs/operations.md has the sizing.
resources:
  requests:
    cpu: 500m
    memory: 1Gi
  limits:
    memory: 1Gi

service:
  type: ClusterIP
  port: 8080
  annotations: {}

serviceAccount:
  create: true
  # By default the release's.
  name: ""
  # Such as the role for MSK IAM.
  annotations: {}

# These two need the Prometheus Operator. With kube-prometheus-stack, give both the label `release: ITS_RELEASE`.
serviceMonitor:
  enabled: false
  labels: {}
  # The rules need 30s or less.
  interval: 15s
  scrapeTimeout: 10s
  relabelings: []
  metricRelabelings: []
# The rules cover every deployment that a Prometheus scrapes, so enable them in one release for each Prometheus.
prometheusRule:
  enabled: false
  labels: {}

# A ConfigMap of the dashboards, for Grafana's sidecar. Enable it in one release for each Grafana.
dashboards:
  enabled: false
  labels:
    grafana_dashboard: "1"
  annotations: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile:
    type: RuntimeDefault
securityContext:
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities:
    drop: [ALL]

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
topologySpreadConstraints: []
priorityClassName: ""
