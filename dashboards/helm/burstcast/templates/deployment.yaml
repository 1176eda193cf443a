{{- $name := include "burstcast.name" . -}}
{{- /* A running service takes up the settings of streams by itself. Only a change to these replaces the pods. */ -}}
{{- $fixed := pick .Values.config "by" "follow" "group" "kafka" "http" "limits" "metrics" "prometheus" "receive" "record" "watch" -}}
apiVersion: apps/v1
kind: Deployment
{{ include "burstcast.metadata" (dict "root" .) }}
spec:
  replicas: {{ .Values.replicas }}
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels: {{- include "burstcast.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "burstcast.selector" . | nindent 8 }}
        {{- with .Values.podLabels }}{{ toYaml . | nindent 8 }}{{ end }}
      annotations:
        checksum/settings: {{ list $fixed .Values.secrets | toJson | sha256sum | quote }}
        {{- with .Values.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      serviceAccountName: {{ include "burstcast.serviceAccount" . | quote }}
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Each of the two topologies has 10 s to commit and leave its group.
      terminationGracePeriodSeconds: 45
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $key := list "imagePullSecrets" "initContainers" "nodeSelector" "tolerations" "affinity" "topologySpreadConstraints" "priorityClassName" }}
      {{- with get $.Values $key }}{{ toYaml (dict $key .) | nindent 6 }}{{ end }}
      {{- end }}
      containers:
        - name: burstcast
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [run, --config, /etc/burstcast/burstcast.yml, --data-dir, /var/lib/burstcast, --host, 0.0.0.0, --port, "8080"]
          env:
            - name: JAVA_OPTS
              value: {{ .Values.javaOpts | quote }}
            {{- with .Values.classPath }}
            - name: BURSTCAST_CLASSPATH
              value: {{ join ":" . | quote }}
            {{- end }}
            {{- if .Values.tokenKey }}
            - name: BURSTCAST_HTTP_TOKEN
              valueFrom:
                secretKeyRef: {{- include "burstcast.token" . | nindent 18 }}
            {{- end }}
            {{- with .Values.env }}{{ toYaml . | nindent 12 }}{{ end }}
          {{- with compact (list .Values.existingSecret (ternary "" $name (empty .Values.secrets))) }}
          envFrom:
            {{- range . }}
            - secretRef:
                name: {{ quote . }}
            {{- end }}
          {{- end }}
          ports:
            - name: http
              containerPort: 8080
          # /health answers from the first seconds, and passes for as long as state is being restored.
          startupProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          # A rebalance makes every pod unready for some seconds, which should not empty the Service.
          readinessProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          volumeMounts:
            # The whole folder: Kubernetes never updates a file that is mounted with subPath.
            - {name: config, mountPath: /etc/burstcast, readOnly: true}
            - {name: data, mountPath: /var/lib/burstcast}
            - {name: tmp, mountPath: /tmp}
            {{- with .Values.extraVolumeMounts }}{{ toYaml . | nindent 12 }}{{ end }}
      volumes:
        - name: config
          configMap:
            name: {{ $name | quote }}
        # All state is in Kafka. This holds the identity by which a restarted container ends its open transactions.
        - name: data
          emptyDir: {}
        - name: tmp
          emptyDir: {}
        {{- with .Values.extraVolumes }}{{ toYaml . | nindent 8 }}{{ end }}
