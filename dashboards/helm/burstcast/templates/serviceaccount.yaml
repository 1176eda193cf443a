{{- if .Values.serviceAccount.create -}}
apiVersion: v1
kind: ServiceAccount
{{ include "burstcast.metadata" (dict "root" . "name" (include "burstcast.serviceAccount" .) "annotations" .Values.serviceAccount.annotations) }}
{{- end }}
