{{- if .Values.dashboards.enabled -}}
{{- include "burstcast.requireFiles" (dict "root" . "folder" "dashboards") -}}
{{- $name := printf "%s-dashboards" (include "burstcast.name" .) -}}
apiVersion: v1
kind: ConfigMap
{{ include "burstcast.metadata" (dict "root" . "name" $name "labels" .Values.dashboards.labels "annotations" .Values.dashboards.annotations) }}
data:
  {{- /* The sidecar puts the files of all ConfigMaps in one folder, hence the prefix. */}}
  {{- range $path, $_ := .Files.Glob "dashboards/*.json" }}
  burstcast-{{ base $path }}: | {{- $.Files.Get $path | trim | nindent 4 }}
  {{- end }}
{{- end }}
