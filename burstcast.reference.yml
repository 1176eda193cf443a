# Every setting of `burstcast run`, at its default. Copy what you change into a file of your own and pass it with
# --config (or BURSTCAST_CONFIG).
#
# Each key is also an environment variable: BURSTCAST_ and the key in capitals, with _ for each dot and dash, such as
# BURSTCAST_HTTP_PORT or BURSTCAST_STREAMS_0_SERVERS. A flag beats a variable, which beats the file. ${NAME} in a value
# is read from the environment. Durations take ns, us, ms, s, m, h or d.

# --- The queue, for every stream that no rule under `streams` changes ---

# How long one arrival keeps one server busy: exp:10ms, det:10ms, gamma:10ms,scv=0.5, lognormal:10ms,scv=4,
# or measured, which takes the service times that the arrivals carry, or infers them from their response times.
service: measured
# The stream's servers (workers, threads, replicas). auto infers them where arrivals carry response times or waits, and
# follows the pool as it is resized. Elsewhere it means 1.
servers: auto
# shared is one line for all servers; round-robin and random are a line at each. auto infers it likewise, else shared.
routing: auto
# Room in the system, counting those in service. With a line at each server it must be a multiple of the servers.
capacity: none
# How long an arrival waits before it leaves unserved. With this or a capacity, the predicted share lost is published,
# and the stream must then hold the dropped arrivals too.
timeout: none
# A limit on the mean wait or any percentile. With response- before it, as in response-p95=1s, it limits the response
# time. Commas join up to four. With a target, the required servers and the headroom are published. It tolerates a loss
# of 0.1% unless it says otherwise, as in p99=200ms,loss=1% or loss=1%.
# target: p99=200ms
# Up to three fields of a record, or attributes of a span, that tell sources apart within each stream.
# by: uri,tenant
# How much recent traffic a prediction rests on, and how often it is renewed.
window: 15m
step: 10s
# A record may be this much older than the newest of its stream. Older ones are rejected as late. One that carries a
# response time is judged by its end.
grace: 5s
# auto takes the simplest model that explains the traffic. See docs/method.md for the others.
model: auto
# The stretches to forecast, from now on: up to six lengths, or none.
ahead: 5m,1h
# Whose clock the daily and weekly cycle follows. The default is record.zone.
# zone: Europe/Berlin

# Any of the keys above, by stream name. * matches any text. The first rule that matches wins.
# streams:
#   - match: "checkout-*"
#     service: lognormal:40ms,scv=2
#     servers: 8
#     window: 30m
#     target: p99=250ms

# --- Ways in, beside the arrivals topic. docs/live.md describes the next three ---

# Takes OTLP traces at /v1/traces and JSON lines at /api/v1/arrivals. The defaults of `grace` and `by` are then 30s and
# http.route.
receive: false

# A growing log, or a list of them. The flags of `run` describe a layout that is not found by itself.
# follow: /var/log/nginx/access.log

# A server to poll. `analyze`, `plan` and `forecast` read this section too, given --config.
# prometheus:
#   url: http://prometheus:9090
#   # A counter and a classic histogram, each a name with any labels. Either may be left out.
#   requests: 'http_requests_total{job="web"}'
#   latency: 'http_request_duration_seconds{job="web"}'
#   # Any query that gives the servers: here, four workers in each replica.
#   replicas: '4 * sum by (job) (up)'
#   # The label whose values name the streams, or none.
#   label: job
#   headers:
#     X-Scope-OrgID: shop

# Existing topics to watch. Each record's timestamp is an arrival; values are never parsed, and nothing is written to
# them. Reading starts one window back. `stream` is topic (the default), partition (named orders/0, orders/1, ...), key
# or header. A record without that key or header counts under its topic's name.
# watch:
#   # A consumer group, which is one stream of its name: its topics, consumers and their speed are found from the cluster. Give
#   # a name, a pattern with * or ?, or a regular expression. `group: a,b` at the top level, and --group, do the same.
#   - group: billing
#   - topic: orders
#     stream: partition
#   - pattern: 'events\..*'
#     stream: header
#     header: tenant
#   # The exception: the traces that the OpenTelemetry Collector exports. Each server or consumer span is an arrival with a
#   # response time, in the stream that the attribute names, or else its service. `sampling` is the share of requests that
#   # have a span, for spans that do not state it. Set `grace` to 30s or more.
#   - topic: otlp_spans
#     format: otlp
#     attribute: http.route
#     sampling: 1

# Where the parts of an arrival lie in the JSON on the arrivals topic. A path is keys and array indexes joined by dots;
# `none` ignores a field that your records use for something else.
record:
  # By default `time`, in seconds, and the record's own timestamp where it is absent. Once you name a path, a record
  # without it is rejected, and numbers are told apart by magnitude (auto) unless you give their unit.
  # time: request.at
  # time-unit: ms
  # For written times that are not ISO 8601 or another common form, and those that name no zone.
  # time-format: "dd.MM.yyyy HH:mm:ss"
  zone: UTC
  # True where the time marks the request's end, as in nginx logs: the arrival is then a response time earlier or,
  # without one, a service time.
  time-is-end: false
  # Where this is absent, the record's key names the stream, and failing that it is called default.
  stream: stream
  # The time from arrival to the end, such as nginx's request_time, and the wait before service. These two defaults hold
  # only while `time` is not set: JSON of your own has none unless you name it.
  response: response
  wait: wait
  # An HTTP code, of which 5xx are failures, or a word such as error.
  status: status
  # The host that served the request, and a language model's tokens and time to the first of them. By default they are
  # upstream_addr, input_tokens or prompt_tokens, output_tokens or completion_tokens, and ttft.
  # host: kubernetes.pod_name
  # input-tokens: usage.prompt_tokens
  # output-tokens: usage.completion_tokens
  # first-token: timings.ttft
  # The time on a server, without any wait.
  service: service
  # Of all three durations.
  service-unit: s
  # How many simultaneous arrivals the record stands for.
  count: count
  # For records with a size and no duration: service time = fixed-cost + size / speed (per second).
  # size: usage.tokens
  # speed: 2500
  # fixed-cost: 20ms

kafka:
  # Your cluster. Without it, a single-node broker runs inside the service, on 127.0.0.1 and `port`.
  # bootstrap: kafka-1:9092,kafka-2:9092
  port: 9092
  topic: arrivals
  # Starts the name of every other topic, consumer group and transaction. Instances with one prefix share the work.
  prefix: burstcast
  # The next four apply to topics that Burstcast creates; it never alters one that exists.
  partitions: 4
  # The default is the cluster's own.
  # replication: 3
  retention: 1d
  # Per partition.
  retention-size: 1GB
  # Threads that read and summarise. More than the input has partitions gain nothing.
  threads: 1
  # How long to wait for the cluster at start.
  timeout: 10s
  # Passed to every Kafka client and to Kafka Streams. As a variable: BURSTCAST_KAFKA_PROPERTIES_SASL_MECHANISM.
  # properties:
  #   security.protocol: SASL_SSL
  #   sasl.mechanism: PLAIN
  #   sasl.jaas.config: org.apache.kafka.common.security.plain.PlainLoginModule required username="burstcast" password="${KAFKA_PASSWORD}";

http:
  host: 127.0.0.1
  port: 8080
  # With a token, /metrics and /api need the header `Authorization: Bearer TOKEN`.
  # token: ${HTTP_TOKEN}

# The series of each stream: all, or alerts for at most 15 that keep every alert working. Most panels of the Grafana
# dashboards need all. The page and the API do not depend on this.
metrics: all

# Holds the embedded broker's log and this instance's identity. Each instance needs its own.
data-dir: burstcast-data

limits:
  # Streams per instance. Records of further new streams are rejected; known streams go on.
  streams: 10000
  # How often in a second one instance may ask for a consumer group's offsets, over all its groups. Up to ten groups are then
  # looked at every 100 ms, and 200 every 2 s, which hides waits shorter than that.
  group-looks: 100
  # Arrivals per stream that wait out the grace period. Past this (or twenty times this in one partition) the grace
  # period shortens.
  buffered: 100000
  # Arrivals per partition, at about 8 bytes each, that wait for an input partition that is read later than the rest.
  # Reading of the partitions that are ahead pauses at half of this.
  held: 64MB
  # How long the other input partitions wait for one on which a producer has a transaction open. All predictions are
  # that much older meanwhile. Past this, the transaction's records may be rejected as late.
  transaction: 5m
  # A record dated further than this ahead of the wall clock is rejected, as is a lone one this far ahead of its stream.
  future: 1m
  # After this much silence, and at least 20 mean gaps, a stream is idle and its waits are withdrawn. If it stopped at
  # once, its advice is held for a window.
  idle: 2m
  # After this much silence, and at least its window, a stream is forgotten, apart from the history of its cycle. One whose
  # cycle has proved itself stays for four days or more, so that its morning is forecast.
  expiry: 1h
  # A fit that takes longer is abandoned, and the stream's status says failed.
  fit: 10s
