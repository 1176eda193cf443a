{{/* The Service's name becomes the Prometheus job, in which the rules and dashboards look for "burstcast". */}}
{{- define "burstcast.name" -}}
{{- if contains "burstcast" .Release.Name }}{{ .Release.Name }}{{ else }}{{ .Release.Name }}-burstcast{{ end -}}
{{- end }}

{{- define "burstcast.selector" -}}
app.kubernetes.io/name: burstcast
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes `root`, and optionally another `name`, more `labels` and `annotations`. */}}
{{- define "burstcast.metadata" -}}
metadata:
  name: {{ .name | default (include "burstcast.name" .root) | quote }}
  namespace: {{ .root.Release.Namespace | quote }}
  labels:
    {{- include "burstcast.selector" .root | nindent 4 }}
    app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
    app.kubernetes.io/managed-by: {{ .root.Release.Service }}
    {{- with .labels }}{{ toYaml . | nindent 4 }}{{ end }}
  {{- with .annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}

{{- define "burstcast.serviceAccount" -}}
{{ .Values.serviceAccount.name | default (ternary (include "burstcast.name" .) "default" .Values.serviceAccount.create) }}
{{- end }}

{{/* The Secret that holds the HTTP token, and its key there. */}}
{{- define "burstcast.token" -}}
{{- if hasKey .Values.secrets .Values.tokenKey -}}
name: {{ include "burstcast.name" . }}
{{- else -}}
name: {{ required "tokenKey must be a key of secrets or of existingSecret" .Values.existingSecret | quote }}
{{- end }}
key: {{ .Values.tokenKey | quote }}
{{- end }}

{{/* Takes `root` and a `folder`. In a clone those folders are links, which Git on Windows may check out as text. */}}
{{- define "burstcast.requireFiles" -}}
{{- if not (.root.Files.Glob (printf "%s/*" .folder)) -}}
{{- fail (printf "the chart's folder %s is empty: use the chart in the release archive, or clone with core.symlinks=true" .folder) -}}
{{- end -}}
{{- end }}
