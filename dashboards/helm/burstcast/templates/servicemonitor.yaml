{{- if .Values.serviceMonitor.enabled -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
{{ include "burstcast.metadata" (dict "root" . "labels" .Values.serviceMonitor.labels) }}
spec:
  selector:
    matchLabels: {{- include "burstcast.selector" . | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      {{- toYaml (pick .Values.serviceMonitor "interval" "scrapeTimeout" "relabelings" "metricRelabelings") | nindent 6 }}
      {{- if .Values.tokenKey }}
      authorization:
        credentials: {{- include "burstcast.token" . | nindent 10 }}
      {{- end }}
{{- end }}
