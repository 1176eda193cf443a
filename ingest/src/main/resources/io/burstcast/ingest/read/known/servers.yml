# The logs of servers, proxies and databases. docs/reference/formats.md explains the keys, and what every sample holds.

# nginx reads its clock when it writes the line. Its durations are found by their names.
- name: nginx
  title: nginx log
  has: ['msec|time_iso8601|time_local=~\d{10}(\.\d+)?|.*\d:\d\d:\d\d.*']
  time: msec|timestamp|time_iso8601|time_local
  stamps: end
  sample: |
    {"msec":1761440100.250,"request":"GET /","request_time":0.250}
    {"msec":1761440105.000,"request":"GET /","request_time":2.000}

# Other servers also write seconds there, but stamp the arrival.
- name: nginx
  title: access log
  rows: access
  has: ['request_time|rt|upstream_response_time=~\d+\.\d+']
  time: time
  stamps: end-if-sorted
  sample: |
    192.0.2.1 - - [26/Oct/2025:00:55:00 +0000] "GET / HTTP/1.1" 200 9 "-" "a/1.0" 0.250
    192.0.2.1 - - [26/Oct/2025:00:55:05 +0000] "GET / HTTP/1.1" 200 9 "-" "a/1.0" 2.000

# The timers of an HTTP line are TR/Tw/Tc/Tr/Ta, and those of a TCP line Tw/Tc/Tt. Tw is the time in HAProxy's own queue.
- name: haproxy
  title: HAProxy log
  pattern: ':\d+ \[(?<time>\d\d/\w{3}/\d{4}:[\d:.]+)\] (?<frontend>\S+) (?<backend>[^\s/]+)/(?<server>\S+) (?:-?\d+/)?(?:-1|(?<Tw>\d+))/-?\d+/(?:-?\d+/)?\+?(?<Ta>\d+) (?:(?<status>\d{3}|-1) (?=\+?\d))?\+?(?<size>\d+)(?:[^"]*"(?<method>[A-Z]+) (?<path>[^\s?"]*))?'
  stamps: start
  response: Ta
  wait: Tw
  unit: ms
  sample: |
    Oct 26 00:55:00 lb haproxy[7]: 192.0.2.1:3 [26/Oct/2025:00:55:00.000] in be/s1 1/0/3/9/250 200 27 - - ---- 1/1/1/1/0 0/0 {a|b} "GET / HTTP/1.1"
    Oct 26 00:55:05 lb haproxy[7]: 192.0.2.1:4 [26/Oct/2025:00:55:03.000] in be/s1 0/3/2000 212 -- 1/1/1/1/0 0/0

- name: alb
  title: AWS Application Load Balancer log
  pattern: '^\w+ (?<end>\d{4}-\S+) (?<balancer>\S+) \S+ (?<target>\S+) (?:-?[\d.]+ ){3}(?<status>\S+) \S+ \d+ (?<size>\d+) "(?<method>\S+) (?<url>[^\s?]*).*" \S+ (?<time>\d{4}-\d\d-\d\dT\S+) "'
  stamps: start
  sample: |
    https 2025-10-26T00:55:00.250000Z app/lb/1 192.0.2.1:1 192.0.2.9:80 0.001 0.249 0.000 200 200 9 9 "GET https://a.example/ HTTP/1.1" "a (b; c, d)" - - arn "Root=1" "-" "-" 0 2025-10-26T00:55:00.000000Z "forward" "-"
    https 2025-10-26T00:55:05.000000Z app/lb/1 192.0.2.1:1 - -1 -1 -1 504 - 9 9 "GET https://a.example/ HTTP/1.1" "a (b; c, d)" - - arn "Root=1" "-" "-" 0 2025-10-26T00:55:03.000000Z "forward" "-"

# Older lines end before the time at which the request came.
- name: alb
  title: AWS Application Load Balancer log
  pattern: '^\w+ (?<time>\d{4}-\S+) (?<balancer>app/\S+) \S+ (?<target>\S+) -?[\d.]+ (?:-1|(?<response>[\d.]+)) -?[\d.]+ (?<status>\S+) \S+ \d+ (?<size>\d+) "(?<method>\S+) (?<url>[^\s?]*)'
  stamps: end
  sample: |
    http 2025-10-26T00:55:00.250000Z app/lb/1 192.0.2.1:1 192.0.2.9:80 0.000 0.250 0.000 200 200 9 9 "GET http://a.example/ HTTP/1.1" "a" - -
    http 2025-10-26T00:55:05.000000Z app/lb/1 192.0.2.1:1 192.0.2.9:80 0.000 2.000 0.000 200 200 9 9 "GET http://a.example/ HTTP/1.1" "a" - -

# The middle one of three durations is the backend's. The balancer's own two are microseconds.
- name: elb
  title: AWS Classic Load Balancer log
  pattern: '^(?<time>\d{4}-\S+) (?<balancer>\S+) \S+:\d+ (?<target>\S+) -?[\d.]+ (?:-1|(?<response>[\d.]+)) -?[\d.]+ (?<status>\S+) \S+ \d+ (?<size>\d+) "(?<method>\S+) (?<url>[^\s?]*)'
  stamps: start
  sample: |
    2025-10-26T00:55:00.000000Z lb 192.0.2.1:1 192.0.2.9:80 0.00004 0.25 0.00002 200 200 0 29 "GET http://a.example/ HTTP/1.1" "a" - -
    2025-10-26T00:55:03.000000Z lb 192.0.2.1:1 192.0.2.9:80 0.00004 2.0 0.00002 200 200 0 29 "GET http://a.example/ HTTP/1.1" "a" - -

# A sidecar also logs the calls that its service makes. A gateway has only those, and they are its requests.
- name: istio
  title: Istio sidecar's log
  pattern: '^\[(?<time>\d{4}-[^\]]+)\] "(?<method>\S+) (?<path>[^\s?]*)[^"]*" (?<status>\d+) (?<flags>[A-Z,-]+) (?:(?:"[^"]*"|[^\s\d"]\S*) ){0,3}\d+ (?<size>\d+) (?<duration>\d+) [\d-]++(?: "[^"]*+")++ (?<cluster>\S+)'
  has: 'cluster=~(?i)inbound.*'
  where: 'cluster!~outbound.*|PassthroughCluster.*|BlackHoleCluster.*'
  stamps: start
  response: duration
  unit: ms
  sample: |
    [2025-10-26T00:55:00.010Z] "GET /b HTTP/1.1" 200 - via_upstream - "-" 0 9 20 19 "-" "a" "f9" "b" "192.0.2.8:80" outbound|80||b - - - - default
    [2025-10-26T00:55:00.000Z] "GET / HTTP/1.1" 200 - via_upstream - "-" 0 9 250 249 "-" "a" "f9" "a" "192.0.2.9:80" inbound|80|| - - - - default
    [2025-10-26T00:55:03.000Z] "GET / HTTP/1.1" 200 - via_upstream - "-" 0 9 2000 - "-" "a" "fa" "a" "192.0.2.9:80" inbound|80|| - - - - default

- name: istio
  title: Istio sidecar's JSON log
  rows: json
  has: ['upstream_cluster=~(?i)inbound.*', start_time, duration]
  where: 'upstream_cluster!~outbound.*|PassthroughCluster.*|BlackHoleCluster.*'
  time: start_time
  stamps: start
  response: duration
  unit: ms
  sample: |
    {"start_time":"2025-10-26T00:55:00.010Z","upstream_cluster":"outbound|80||b","duration":20}
    {"start_time":"2025-10-26T00:55:00.000Z","upstream_cluster":"inbound|80||","duration":250}
    {"start_time":"2025-10-26T00:55:03.000Z","upstream_cluster":"inbound|80||","duration":2000}

# Istio puts up to three more fields between the flags and the sizes.
- name: envoy
  title: Envoy log
  pattern: '^\[(?<time>\d{4}-[^\]]+)\] "(?<method>\S+) (?<path>[^\s?]*)[^"]*" (?<status>\d+) (?<flags>[A-Z,-]+) (?:(?:"[^"]*"|[^\s\d"]\S*) ){0,3}\d+ (?<size>\d+) (?<duration>\d+) [\d-]'
  stamps: start
  response: duration
  unit: ms
  sample: |
    [2025-10-26T00:55:00.000Z] "GET / HTTP/1.1" 200 - 0 585 250 240 "-" "a/1.0" "f9" "a.example" "192.0.2.9:80"
    [2025-10-26T00:55:03.000Z] "GET / HTTP/1.1" 200 - via_upstream - "-" 0 585 2000 - "-" "a/1.0" "f9" "a.example" "192.0.2.9:80"

- name: envoy
  title: Envoy JSON log
  rows: json
  has: [response_flags, start_time, duration]
  time: start_time
  stamps: start
  response: duration
  unit: ms
  sample: |
    {"start_time":"2025-10-26T00:55:00.000Z","response_flags":"-","duration":250,"upstream_service_time":"240"}
    {"start_time":"2025-10-26T00:55:03.000Z","response_flags":"-","duration":2000,"upstream_service_time":"1990"}

- name: s3
  title: S3 access log
  pattern: '^\S+ (?<bucket>\S+) \[(?<time>[^\]]+)\] \S+ \S+ \S+ (?<operation>[A-Z0-9]+\.\S+) (?<key>\S+) (?:"[^"]*"|-) (?<status>\S+) \S+ (?<size>\S+) \S+ (?<totalTime>\d+|-) '
  stamps: start
  response: totalTime
  unit: ms
  sample: |
    0a1b pail [26/Oct/2025:00:55:00 +0000] 192.0.2.1 - 3E57 REST.GET.OBJECT k "GET /k HTTP/1.1" 200 - 113 113 250 7 "-" "a/1.0" -
    0a1b pail [26/Oct/2025:00:55:03 +0000] 192.0.2.1 - 3E58 REST.PUT.OBJECT k "PUT /k HTTP/1.1" 200 - - 113 2000 7 "-" "a/1.0" -

# Before IIS, whose fields it shares, but in seconds.
- name: cloudfront
  title: CloudFront log
  rows: table
  has: [x-edge-location, date, time, time-taken]
  time: date+time
  stamps: end
  response: time-taken
  unit: s
  sample: |
    #Version: 1.0
    #Fields: date time x-edge-location time-taken
    2025-10-26	00:55:00	FRA	0.250
    2025-10-26	00:55:05	FRA	2.000

- name: iis
  title: IIS log
  rows: table
  has: [cs-method|cs-uri-stem|s-ip, date, time, 'time-taken=~\d+']
  time: date+time
  stamps: end
  response: time-taken
  unit: ms
  sample: |
    #Software: Microsoft Internet Information Services 10.0
    #Fields: date time s-ip cs-method cs(User-Agent) sc-status time-taken
    2025-10-26 00:55:00 192.0.2.9 GET Mozilla/5.0+(X11;+Linux)+(KHTML,+like+Gecko) 200 250
    2025-10-26 00:55:05 192.0.2.9 GET Mozilla/5.0+(X11;+Linux)+(KHTML,+like+Gecko) 200 2000

- name: traefik
  title: Traefik JSON log
  rows: json
  has: [StartUTC|StartLocal, Duration]
  time: StartUTC|StartLocal
  stamps: start
  response: Duration
  unit: ns
  sample: |
    {"Duration":250000000,"RequestCount":1,"StartUTC":"2025-10-26T00:55:00Z","time":"2025-10-26T00:55:00Z"}
    {"Duration":2000000000,"RequestCount":2,"StartUTC":"2025-10-26T00:55:03Z","time":"2025-10-26T00:55:05Z"}

- name: caddy
  title: Caddy log
  rows: json
  has: ['logger=~http\.log\.access.*', ts, duration|latency]
  where: 'logger=~http\.log\.access.*'
  time: ts
  stamps: end
  response: duration|latency
  unit: s
  sample: |
    {"ts":1761440099,"logger":"tls","msg":"started"}
    {"ts":1761440100.25,"logger":"http.log.access","request":{"headers":{"Sec-Gpc":["1"]}},"duration":0.25}
    {"ts":1761440105,"logger":"http.log.access.log0","request":{"headers":{"Sec-Gpc":["1"]}},"duration":2}

- name: kong
  title: Kong log
  rows: json
  has: [latencies.request, started_at]
  time: started_at
  stamps: start
  response: latencies.request
  unit: ms
  sample: |
    {"latencies":{"request":250,"kong":5,"proxy":245},"service":{"created_at":1761400000},"started_at":1761440100000}
    {"latencies":{"request":2000,"kong":5,"proxy":1995},"service":{"created_at":1761400000},"started_at":1761440103000}

# The router's "service" runs from its connecting to a dyno until the reply, so it includes the wait inside the dyno.
- name: heroku
  title: Heroku router's log
  pattern: '^(?:\d+ <\d+>1 )?(?<time>\d{4}-\d\d-\d\d[T ]\S+|[A-Z][a-z]{2} +\d\d? [\d:]{8}) (?:\S+ ){0,4}?at=\w+ (?=.*\bdyno=(?<dyno>\S*))(?:(?=.*?\bmethod=(?<method>\S+) path="?(?<path>[^\s?"]*))|).*\bconnect=\S* .*?service=(?<response>\d+ms)? status=(?<status>\d+)(?: bytes=(?<size>\d+))?'
  other-lines: ignore
  stamps: end
  sample: |
    2025-10-26T00:55:00.249000+00:00 app[web.1]: GET / 200 248.9 ms
    2025-10-26T00:55:00.250000+00:00 heroku[router]: at=info method=GET path="/" host=a.example dyno=web.1 connect=0ms service=250ms status=200 bytes=9
    2025-10-26T00:55:05.000000+00:00 heroku[router]: at=info method=GET path="/" host=a.example dyno=web.1 connect=0ms service=2000ms status=200 bytes=9

- name: uwsgi
  title: uWSGI log
  pattern: ' bytes\} \[(?<time>[^\]]+)\] (?<method>\S+) (?<path>[^\s?]*)\S* => generated (?<size>\d+) bytes in (?<response>\d+ m[a-z]+)(?:[^(]*\(\S+ (?<status>\d+)\))?'
  other-lines: ignore
  stamps: start
  sample: |
    spawned uWSGI worker 1 (pid: 7, cores: 1)
    [pid: 7|app: 0|req: 1/1] 192.0.2.1 () {30 vars in 500 bytes} [Sun Oct 26 00:55:00 2025] GET / => generated 9 bytes in 250 msecs (HTTP/1.1 200) 4 headers in 120 bytes (1 switches on core 0)
    [pid: 7|app: 0|req: 2/2] 192.0.2.1 () {30 vars in 500 bytes} [Sun Oct 26 00:55:03 2025] GET / => generated 9 bytes in 2000000 micros (HTTP/1.1 200) 4 headers in 120 bytes (1 switches on core 0)

- name: squid
  title: Squid log
  pattern: '^(?<time>\d{10}\.\d{3}) +(?<elapsed>\d+) (?<client>\S+) (?<result>[A-Z_]+)/(?<status>\d{3}) (?<size>\d+) (?<method>\S+)'
  stamps: end
  response: elapsed
  unit: ms
  sample: |
    1761440100.250    250 192.0.2.1 TCP_MISS/200 411 GET http://a.example/ - HIER_DIRECT/192.0.2.9 text/html
    1761440105.000   2000 192.0.2.1 TCP_MISS/200 411 GET http://a.example/ - HIER_DIRECT/192.0.2.9 text/html

# With the extended protocol, a statement's parse and bind have durations of their own. Where a duration does not say what it is
# of, the statement's own is the first after the line that logs the statement.
- name: postgres
  title: PostgreSQL log
  pattern: '^(?:(?:\S+ +\d+ [\d:]{8}|\S+) \S+ \S+\[\d+\]: (?:\[[\d-]+\] )?(?=\d{4}-))?(?<time>\d{4}-\d\d-\d\d [\d:.]++(?: UTC| GMT| [A-Z]{2,3}T| ?[+-][\d:]{2,5})?+)(?<prefix>(?:(?=(?:[^\[]{0,200}\[|(?:,[^,]*+){2},)(?<process>\d++)[\],:-])|).{0,400}?)\bLOG(?:: +(?:00000: )?|,00000,")(?:statement: |execute |duration: (?<response>[\d.]+ ms)(?! +(?:parse|bind) | +plan:) *+(?<step>[a-z]*+))'
  request: process
  steps: &steps >-
    the extended protocol logs a duration each for parse, bind and execute. Set log_min_duration_statement to 0, which names
    each step
  other-lines: ignore
  stamps: end
  note: it holds all traffic only if log_min_duration_statement is 0 or log_duration is on
  sample: |
    2025-10-26 00:55:00.250 UTC [41] user=a,db=b LOG:  duration: 250.000 ms  statement: SELECT a, b FROM c;
    2025-10-26 00:55:01.000 UTC [12] LOG:  checkpoint starting: time
    2025-10-26 00:55:03.000 UTC [41] user=a,db=b LOG:  duration: 0.100 ms  bind <unnamed>: SELECT 1
    2025-10-26 00:55:05.000 UTC [41] user=a,db=b LOG:  duration: 2000.000 ms  execute <unnamed>: SELECT 1

# Through syslog, the prefix may have no time of its own.
- name: postgres
  title: PostgreSQL log
  pattern: '^(?<time>[A-Z][a-z]{2} +\d\d? [\d:.]{8,}|\d{4}-\S+) \S+ \S+\[(?<process>\d+)\]: (?<prefix>.{0,400}?)\bLOG: +(?:statement: |execute |duration: (?<response>[\d.]+ ms)(?! +(?:parse|bind) | +plan:) *+(?<step>[a-z]*+))'
  request: process
  steps: *steps
  other-lines: ignore
  stamps: end
  sample: |
    2025-10-26T00:55:00.000Z db postgres[41]: [1-1] LOG:  duration: 0.100 ms
    2025-10-26T00:55:00.000Z db postgres[41]: [2-1] LOG:  execute <unnamed>: SELECT 1
    2025-10-26T00:55:00.250Z db postgres[41]: [3-1] LOG:  duration: 250.000 ms
    2025-10-26T00:55:03.000Z db postgres[41]: [4-1] LOG:  statement: SELECT 1
    2025-10-26T00:55:05.000Z db postgres[41]: [5-1] LOG:  duration: 2000.000 ms

- name: postgres
  title: PostgreSQL JSON log
  pattern: '^\{"timestamp": ?"(?<time>[^"]+)".{0,400}?"pid": ?(?<process>\d+),.{0,800}?"message": ?"(?:statement: |execute |duration: (?<response>[\d.]+ ms)(?! +(?:parse|bind) | +plan:) *+(?<step>[a-z]*+))'
  request: process
  steps: *steps
  other-lines: ignore
  stamps: end
  sample: |
    {"timestamp":"2025-10-26 00:55:00.250 UTC","pid":41,"error_severity":"LOG","message":"duration: 250.000 ms  statement: SELECT 1"}
    {"timestamp":"2025-10-26 00:55:03.000 UTC","pid":41,"error_severity":"LOG","message":"duration: 0.100 ms  bind <unnamed>: SELECT 1"}
    {"timestamp":"2025-10-26 00:55:05.000 UTC","pid":41,"error_severity":"LOG","message":"duration: 2000.000 ms  execute <unnamed>: SELECT 1"}

# Up to MySQL 5.6, and in MariaDB, the time is in whole seconds and is written only when it changes.
- name: mysql-slow
  title: MySQL slow log
  context: '^# Time: (?<time>\d{6} +\d\d?:\d\d:\d\d)$'
  pattern: &query '^# Query_time: (?<response>[\d.]+)'
  other-lines: ignore
  time-format: yyMMdd[ ][ ]H:mm:ss
  stamps: end
  note: &slow it holds all traffic only if long_query_time is 0
  sample: |
    # Time: 251026  0:55:00
    # Query_time: 0.250000  Lock_time: 0.000010 Rows_sent: 1  Rows_examined: 7
    SELECT a, b FROM c;
    # Time: 251026  0:55:05
    # Query_time: 2.000000  Lock_time: 0.000010 Rows_sent: 1  Rows_examined: 7
    SELECT a, b FROM c;

- name: mysql-slow
  title: MySQL slow log
  context: '^# Time: (?<time>\d{4}-\S+)'
  pattern: *query
  other-lines: ignore
  stamps: end
  note: *slow
  sample: |
    # Time: 2025-10-26T00:55:00.250000Z
    # User@Host: a[a] @ localhost []  Id:     7
    # Query_time: 0.250000  Lock_time: 0.000010 Rows_sent: 1  Rows_examined: 7
    SET timestamp=1761440100;
    SELECT a, b FROM c;
    # Time: 2025-10-26T00:55:05.000000Z
    # Query_time: 2.000000  Lock_time: 0.000010 Rows_sent: 1  Rows_examined: 7
    SELECT a, b FROM c;
