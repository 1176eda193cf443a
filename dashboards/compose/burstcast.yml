# The service's settings in docker-compose.yml: the queues of the demo's streams, as `burstcast demo` has them.
# burstcast.reference.yml lists every setting.
service: exp:14ms
target: p99=500ms
window: 10m
step: 5s
ahead: 15s,5m
by: tenant
# Takes OTLP traces and JSON lines at http://127.0.0.1:8080.
# receive: true
streams:
  - match: inference
    service: measured
    servers: 8
    timeout: 60s
    target: p99=5s
  - match: access-log
    service: measured
    target: response-p99=2s
  - match: tenants
    service: measured
    target: response-p99=1s
  - match: billing
    service: measured
    target: p99=5s
watch:
  - group: billing
