{{- $_ := required "set config.kafka.bootstrap to your Kafka cluster" (dig "kafka" "bootstrap" "" .Values.config) -}}
{{- if dig "http" "token" "" .Values.config }}{{ fail "keep the token in a Secret, and name its key in tokenKey" }}{{ end -}}
apiVersion: v1
kind: ConfigMap
{{ include "burstcast.metadata" (dict "root" .) }}
data:
  burstcast.yml: | {{- toYaml .Values.config | nindent 4 }}
