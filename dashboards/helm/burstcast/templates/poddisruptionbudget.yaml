{{- if gt (int .Values.replicas) 1 -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
{{ include "burstcast.metadata" (dict "root" .) }}
spec:
  maxUnavailable: 1
  # Every pod is unready while Kafka is down, which must not keep a node from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "burstcast.selector" . | nindent 6 }}
{{- end }}
