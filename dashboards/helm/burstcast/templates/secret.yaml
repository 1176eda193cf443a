{{- if .Values.secrets -}}
apiVersion: v1
kind: Secret
{{ include "burstcast.metadata" (dict "root" .) }}
type: Opaque
data:
  {{- range $key, $value := .Values.secrets }}
  {{ $key | quote }}: {{ b64enc $value | quote }}
  {{- end }}
{{- end }}
