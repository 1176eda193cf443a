# The logs of frameworks, and what Kafka's tools print. docs/reference/formats.md explains the keys, and what every sample holds.

- name: rails
  title: Rails log
  pattern: '^[A-Z], \[(?<time>\S+) ?#\d+\] +[A-Z]+ -- \S*: (?:\[[^\]]*\] )*?(?:\[(?<id>[\w-]{16,})\] (?:\[[^\]]*\] )*)?(?:Started (?<method>[A-Z]+) "(?<path>[^"?]*)|Completed (?<status>\d{3}) [^(]*?in (?<response>[\d.]+ms))'
  request: id
  other-lines: ignore
  stamps: end
  sample: |
    I, [2025-10-26T00:55:00.000000 #4]  INFO -- : [f4c12f88-8629-48ef] Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:00 +0000
    I, [2025-10-26T00:55:00.001000 #4]  INFO -- : [f4c12f88-8629-48ef] Processing by ShelvesController#show as HTML
    I, [2025-10-26T00:55:00.250000 #4]  INFO -- : [f4c12f88-8629-48ef] Completed 200 OK in 250ms (Views: 52.8ms)
    I, [2025-10-26T00:55:03.000000 #4]  INFO -- : [396a1836-4f69-4310] Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:03 +0000
    I, [2025-10-26T00:55:05.000000 #4]  INFO -- : [396a1836-4f69-4310] Completed 200 OK in 2000ms (Views: 44.0ms)

# Without the logger's prefix, only the first line of a request has a time.
- name: rails
  title: Rails log
  pattern: '^\[(?<id>[\w-]{16,})\] (?:\[[^\]]*\] )*(?:Started (?<method>[A-Z]+) "(?<path>[^"?]*).* at (?<time>\d{4}-.*)|Completed (?<status>\d{3}) [^(]*?in (?<response>[\d.]+ms))'
  request: id
  other-lines: ignore
  stamps: start
  sample: |
    [f4c12f88-8629-48ef] Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:00 +0000
    [396a1836-4f69-4310] Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:03 +0000
    [396a1836-4f69-4310] Completed 200 OK in 2000ms (Views: 44.0ms)
    [f4c12f88-8629-48ef] Completed 200 OK in 250ms (Views: 52.8ms)

- name: rails
  title: Rails log
  context: '^Started (?<method>[A-Z]+) "(?<path>[^"?]*).* at (?<time>\d{4}-.*)'
  pattern: '^Completed (?<status>\d{3}) [^(]*?in (?<response>[\d.]+ms)'
  other-lines: ignore
  stamps: start
  note: requests that overlap get the time of the later one, unless the log is tagged with request ids
  sample: |
    Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:00 +0000
    Completed 200 OK in 250ms (Views: 52.8ms)
    Started GET "/" for 192.0.2.1 at 2025-10-26 00:55:03 +0000
    Completed 200 OK in 2000ms (Views: 44.0ms)

# Ollama logs its requests in this way too.
- name: gin
  title: Gin log
  pattern: '\[GIN\] (?<time>\d{4}/\d\d/\d\d - [\d:]+) \| *(?<status>\d{3}) *\| *(?<response>\S+) *\| *(?<client>\S*) *\| *(?<method>[A-Z]+) +"?(?<path>[^\s?"]*)'
  other-lines: ignore
  time-format: yyyy/MM/dd - HH:mm:ss
  stamps: end
  sample: |
    [GIN-debug] Listening and serving HTTP on :8080
    [GIN] 2025/10/26 - 00:55:00 | 200 |         250ms |       192.0.2.1 | GET      "/"
    [GIN] 2025/10/26 - 00:55:05 | 200 |            2s |       192.0.2.1 | POST     "/api/chat"

# Fastify's logger and pino-http.
- name: pino
  title: pino log
  rows: json
  has: [responseTime, res.statusCode, time]
  where: responseTime!=
  time: time
  stamps: end
  response: responseTime
  unit: ms
  sample: |
    {"level":30,"time":1761440100000,"reqId":"req-1","msg":"incoming request"}
    {"level":30,"time":1761440100250,"reqId":"req-1","res":{"statusCode":200},"responseTime":250,"msg":"request completed"}
    {"level":30,"time":1761440105000,"reqId":"req-2","res":{"statusCode":200},"responseTime":2000,"msg":"request completed"}

- name: ecs
  title: Elastic Common Schema
  rows: json
  has: ['event.duration=~\d+', '@timestamp']
  time: event.start|@timestamp
  response: event.duration
  unit: ns
  sample: |
    {"@timestamp":"2025-10-26T00:55:00Z","event":{"duration":250000000}}
    {"@timestamp":"2025-10-26T00:55:03Z","event":{"duration":2000000000}}

# With print.timestamp=true. The record's own time counts, whatever dates its value holds.
- name: kafka
  title: output of Kafka's console consumer
  pattern: '^(?:CreateTime|LogAppendTime):(?<time>\d{13})(?:\WPartition:(?<partition>\d+))?(?:\WOffset:(?<offset>\d+))?'
  other-lines: ignore
  stamps: start
  sample: |
    CreateTime:1761440100000	Partition:0	{"deliver_by":"2025-11-02T10:00:00Z"}
    CreateTime:1761440103000	Partition:1	{"deliver_by":"2025-10-30T08:00:00Z"}
    Processed a total of 2 messages
