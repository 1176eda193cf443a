# Counts per interval. docs/reference/formats.md explains the keys. Each sample holds 30 arrivals in one minute and 90 in the next.

# A histogram's buckets are cumulative, so the last alone counts every request once.
- name: prometheus
  title: Prometheus range query
  contains: '"resultType"\s*:\s*"matrix"'
  unpack: prometheus
  batches: result
  where: ['le=~|\+Inf', '__name__!~.*_(sum|created)']
  time: time
  time-unit: s
  stream: series
  ask: >-
    give --rate-field value if the query is a rate(), --count-field value --time-is-end if it is an increase() over one
    step, or --counter-field value if it is a bare counter
  sample: |
    {"status":"success","data":{"resultType":"matrix","result":[
      {"metric":{"job":"shop"},"values":[[1761440160,"0.5"],[1761440220,"1.5"]]}]}}

- name: cloudwatch
  title: CloudWatch metric data
  contains: '"MetricDataResults"\s*:'
  unpack: cloudwatch
  batches: MetricDataResults
  time: time
  stream: series
  ask: give --count-field value if its statistic is the Sum of a count
  sample: |
    {"MetricDataResults":[{"Label":"RequestCount",
      "Timestamps":["2025-10-26T00:56:00+00:00","2025-10-26T00:55:00+00:00"],"Values":[90.0,30.0]}]}

- name: cloudwatch
  title: CloudWatch statistics
  rows: json
  has: ['Unit=Count', Timestamp, Sum]
  time: Timestamp
  count: Sum
  sample: |
    {"Label":"RequestCount","Datapoints":[
      {"Timestamp":"2025-10-26T00:56:00Z","Sum":90.0,"Unit":"Count"},
      {"Timestamp":"2025-10-26T00:55:00Z","Sum":30.0,"Unit":"Count"}]}

# Its Requests/s is an average over the last ten seconds, so the running total is the better column.
- name: locust
  title: Locust history
  rows: table
  has: [User Count, Total Request Count, Timestamp, Name]
  where: Name=Aggregated
  time: Timestamp
  ask: give --counter-field 'Total Request Count'
  sample: |
    Timestamp,User Count,Type,Name,Requests/s,Total Request Count,Total Average Response Time
    1761440100,1,,Aggregated,0.0,0,0
    1761440160,1,GET,/,0.5,30,45.4
    1761440160,1,,Aggregated,0.5,30,45.4
    1761440220,1,,Aggregated,1.5,120,46.5
