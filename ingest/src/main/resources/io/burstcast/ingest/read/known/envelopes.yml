# Logs that wrap the lines of another log. docs/reference/formats.md explains the keys, and what every sample holds.

- name: docker
  title: Docker's JSON log
  rows: json
  has: [log, 'stream=~stdout|stderr', time]
  time: time
  inner: log
  sample: |
    {"log":"192.0.2.1 - - [26/Oct/2025:00:55:00 +0000] \"GET / HTTP/1.1\" 200 9 \"-\" \"a (b; c)\" 0.250\n","stream":"stdout","time":"2025-10-26T00:55:00.25Z"}
    {"log":"192.0.2.1 - - [26/Oct/2025:00:55:05 +0000] \"GET / HTTP/1.1\" 200 9 \"-\" \"a (b; c)\" 2.000\n","stream":"stdout","time":"2025-10-26T00:55:05Z"}

- name: compose
  title: Docker Compose's log
  pattern: '^[A-Za-z][\w.-]* +\| (?:\d{4}-\S+Z )?(?<line>.*)'
  inner: line
  sample: |
    web-1  | {"time": 1761440100, "latency_ms": 250}
    web-1  | {"time": 1761440103, "latency_ms": 2000}

- name: cri
  title: a Kubernetes node's container log
  pattern: '^(?<time>\d{4}-\S+) std(?:out|err) F (?<line>.*)'
  inner: line
  sample: |
    2025-10-26T00:55:00.25Z stdout F {"start": "2025-10-26T00:55:00Z", "took": "250ms"}
    2025-10-26T00:55:05Z stdout F {"start": "2025-10-26T00:55:03Z", "took": "2s"}

- name: syslog-json
  title: syslog
  pattern: '^(?<time>[A-Z][a-z]{2} +\d\d? [\d:.]{8,}|\d{4}-\S+) \S+ [^\s:]+: (?<line>\{.*)'
  inner: line
  sample: |
    Oct 26 00:55:00 web shop[7]: {"time": 1761440100, "latency_ms": 250}
    Oct 26 00:55:05 web shop[7]: {"time": 1761440103, "latency_ms": 2000}
