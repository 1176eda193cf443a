{{- if .Values.prometheusRule.enabled -}}
{{- include "burstcast.requireFiles" (dict "root" . "folder" "rules") -}}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "burstcast.metadata" (dict "root" . "labels" .Values.prometheusRule.labels) }}
spec:
  groups:
    {{- range $path, $_ := .Files.Glob "rules/*.yml" }}
    {{- toYaml ($.Files.Get $path | fromYaml).groups | nindent 4 }}
    {{- end }}
{{- end }}
