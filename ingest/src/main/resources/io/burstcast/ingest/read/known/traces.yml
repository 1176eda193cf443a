# Traces. Each is unpacked into the same flat records, one for each span. docs/reference/formats.md explains the keys.

- name: otlp
  title: OpenTelemetry spans
  contains: '"(scopeSpans|scope_spans|instrumentationLibrarySpans)"\s*:'
  unpack: otlp
  batches: [resourceSpans, resource_spans, batches]
  where: &requests 'kind=~server|consumer|root'
  time: time
  stamps: start
  end: end
  stream: service.name
  weight: weight
  status: status
  sample: |
    {"resourceSpans":[{"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"shop"}}]},"scopeSpans":[{"spans":[
      {"name":"GET /","kind":2,"startTimeUnixNano":"1761440100000000000","endTimeUnixNano":"1761440100250000000"},
      {"name":"SELECT","kind":3,"parentSpanId":"01","startTimeUnixNano":"1761440100100000000","endTimeUnixNano":"1761440100200000000"},
      {"name":"process","kind":"SPAN_KIND_CONSUMER","startTimeUnixNano":1761440103000000000,"endTimeUnixNano":1761440105000000000}]}]}]}

- name: jaeger
  title: Jaeger spans
  contains: '\A\{.{0,200}"data"\s*:\s*\[.*"spanID"\s*:'
  unpack: jaeger
  batches: data
  where: *requests
  time: time
  stamps: start
  end: end
  stream: service.name
  weight: weight
  status: status
  sample: |
    {"data":[{"traceID":"a","spans":[
      {"spanID":"2","references":[{"refType":"CHILD_OF","spanID":"1"}],"startTime":1761440100100000,"duration":900,"processID":"p1"},
      {"spanID":"1","references":[],"startTime":1761440100000000,"duration":250000,"processID":"p1"},
      {"spanID":"3","references":[{"refType":"FOLLOWS_FROM","spanID":"1"}],"startTime":1761440103000000,"duration":2000000,
       "tags":[{"key":"span.kind","type":"string","value":"consumer"}],"processID":"p1"}],
     "processes":{"p1":{"serviceName":"shop"}}}]}

- name: jaeger
  title: Jaeger spans
  contains: '"spans"\s*:\s*\[\s*\{[^{]{0,500}"spanID"\s*:'
  unpack: jaeger
  where: *requests
  time: time
  stamps: start
  end: end
  stream: service.name
  weight: weight
  status: status
  sample: |
    {"traceID":"a","spans":[{"spanID":"1","startTime":1761440100000000,"duration":250000,"process":{"serviceName":"shop"}}]}
    {"traceID":"b","spans":[{"spanID":"2","startTime":1761440103000000,"duration":2000000,"process":{"serviceName":"shop"}}]}

- name: zipkin
  title: Zipkin spans
  contains: '"localEndpoint"\s*:\s*\{'
  unpack: zipkin
  where: *requests
  time: time
  stamps: start
  end: end
  stream: service.name
  weight: weight
  status: status
  sample: |
    [[{"traceId":"a","id":"1","kind":"SERVER","timestamp":1761440100000000,"duration":250000,"localEndpoint":{"serviceName":"shop"}},
      {"traceId":"a","id":"2","parentId":"1","kind":"CLIENT","timestamp":1761440100100000,"duration":900,"localEndpoint":{"serviceName":"shop"}}],
     [{"traceId":"b","id":"3","timestamp":1761440103000000,"duration":2000000,"localEndpoint":{"serviceName":"shop"}}]]
