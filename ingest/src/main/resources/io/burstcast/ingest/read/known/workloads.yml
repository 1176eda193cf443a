# Load generators, browsers, batch schedulers and published traces. docs/reference/formats.md explains the keys, and what every
# sample holds.

- name: k6
  title: k6 CSV
  rows: table
  has: [metric_name, timestamp, metric_value]
  where: 'metric_name=~(http|grpc)_req_duration'
  time: timestamp
  stamps: end
  response: metric_value
  unit: ms
  sample: |
    metric_name,timestamp,metric_value,name,service,status
    http_reqs,1761440100,1.000000,/a,,200
    http_req_duration,1761440100,250.000000,/a,,200
    vus,1761440101,1.000000,,,
    http_req_duration,1761440105,2000.000000,/a,,200

- name: k6
  title: k6 JSON
  rows: json
  has: ['type=Point', metric, data.time, data.value]
  where: ['type=Point', 'metric=~(http|grpc)_req_duration']
  time: data.time
  stamps: end
  response: data.value
  unit: ms
  sample: |
    {"type":"Metric","data":{"name":"http_req_duration","type":"trend"},"metric":"http_req_duration"}
    {"type":"Point","data":{"time":"2025-10-26T00:55:00.25Z","value":1},"metric":"http_reqs"}
    {"type":"Point","data":{"time":"2025-10-26T00:55:00.25Z","value":250},"metric":"http_req_duration"}
    {"type":"Point","data":{"time":"2025-10-26T00:55:05Z","value":2000},"metric":"http_req_duration"}

# The fields before the name differ from version to version, and before 2.2 there were four times.
- name: gatling
  title: Gatling log
  pattern: '(?:^|\t)REQUEST\t(?:[^\t]*\t){1,2}?(?<name>[^\t]*)\t(?<time>\d{13})\t(?:\d{13}\t\d{13}\t)?(?<end>\d{13})\t(?<status>OK|KO)\b'
  other-lines: ignore
  stamps: start
  sample: |
    RUN	Shop	shop	1761440099000	 	3.10.5
    USER	Browse	START	1761440099900
    REQUEST		Open shelf	1761440100000	1761440100250	OK
    REQUEST		Open shelf	1761440103000	1761440105000	KO	timed out
    USER	Browse	END	1761440105100

# A transaction controller adds a row for each group of requests, and so does a page with redirects or embedded resources.
- name: jmeter
  title: JMeter results
  rows: table
  has: [timeStamp, elapsed, label]
  where: 'responseMessage!~Number of samples in transaction.*'
  time: timeStamp
  response: elapsed
  parts: label
  unit: ms
  sample: |
    timeStamp,elapsed,label,responseCode,responseMessage,Latency
    1761440100000,250,find,200,OK,240
    1761440103000,2000,pay,200,OK,1990
    1761440100000,5000,visit,200,"Number of samples in transaction : 2, number of failing samples : 0",0

- name: hey
  title: hey CSV
  rows: table
  has: [response-time, DNS+dialup, offset]
  time: offset
  time-unit: s
  stamps: start
  response: response-time
  unit: s
  sample: |
    response-time,DNS+dialup,DNS,Request-write,Response-delay,Response-read,status-code,offset
    0.2500,0.0010,0.0000,0.0000,0.2400,0.0001,200,0.5000
    2.0000,0.0000,0.0000,0.0000,1.9900,0.0001,200,3.5000

# Its "wait" is the time to the first byte, and no queue.
- name: ab
  title: ApacheBench's gnuplot file
  rows: table
  has: [seconds, ctime, dtime, ttime]
  time: seconds
  time-unit: s
  stamps: start
  response: ttime
  unit: ms
  sample: |
    starttime	seconds	ctime	dtime	ttime	wait
    Sun Oct 26 00:55:00 2025	1761440100	1	249	250	240
    Sun Oct 26 00:55:03 2025	1761440103	1	1999	2000	1990

- name: vegeta
  title: Vegeta JSON
  rows: json
  has: [attack, seq, timestamp, latency]
  time: timestamp
  stamps: start
  response: latency
  unit: ns
  sample: |
    {"attack":"","seq":0,"code":200,"timestamp":"2025-10-26T00:55:00Z","latency":250000000}
    {"attack":"","seq":1,"code":200,"timestamp":"2025-10-26T00:55:03Z","latency":2000000000}

# Its timings.wait is the time to the first byte, and no queue.
- name: har
  title: HTTP archive
  rows: json
  has: [startedDateTime, time, request.url|request.method]
  time: startedDateTime
  stamps: start
  response: time
  unit: ms
  sample: |
    {"log":{"pages":[{"startedDateTime":"2025-10-26T00:54:59Z"}],"entries":[
    {"startedDateTime":"2025-10-26T00:55:00Z","time":250,"request":{"url":"https://a.example/"},"timings":{"wait":200}},
    {"startedDateTime":"2025-10-26T00:55:03Z","time":2000,"request":{"url":"https://a.example/"},"timings":{"wait":200}}]}}

# A step of a job has the job's number, a dot and its own name.
- name: sacct
  title: Slurm accounting
  rows: table
  has: [JobID|JobIDRaw, Submit|Eligible|Start, Elapsed|ElapsedRaw|End]
  where: 'JobID|JobIDRaw!~.*\..*'
  time: Submit|Eligible|Start
  stamps: start
  start: Start
  end: End
  service: ElapsedRaw|Elapsed
  unit: s
  sample: |
    JobID|Start|Submit|End|Elapsed|State
    7|2025-10-26T00:55:10|2025-10-26T00:55:00|2025-10-26T00:56:10|00:01:00|COMPLETED
    7.batch|2025-10-26T00:55:10|2025-10-26T00:55:10|2025-10-26T00:56:10|00:01:00|COMPLETED
    8|2025-10-26T00:56:10|2025-10-26T00:55:03|2025-10-27T00:56:10|1-00:00:00|TIMEOUT

# A job has a record for being queued, one for its start and one for its end, which repeats the times of all three.
- name: pbs
  title: PBS accounting
  pattern: '^[\d/]{10} [\d:]{8};E;(?<job>[^;]*);(?=.*\bqtime=(?<time>\d+))(?=.*\bstart=(?<start>\d+))(?=.*\bend=(?<end>\d+))(?:(?=.*\bqueue=(?<queue>\S+))|)(?:(?=.*\buser=(?<user>\S+))|)'
  other-lines: ignore
  stamps: start
  sample: |
    10/26/2025 00:55:00;Q;7.head;queue=work
    10/26/2025 00:55:10;S;7.head;user=a queue=work ctime=1761440100 qtime=1761440100 start=1761440110
    10/26/2025 00:56:10;E;7.head;user=a queue=work ctime=1761440100 qtime=1761440100 start=1761440110 end=1761440170
    10/27/2025 00:56:10;E;8.head;user=a queue=work ctime=1761440103 qtime=1761440103 start=1761440170 end=1761526570

# Eighteen numbers, of which -1 is unknown. The Grid Workloads Format starts with the same.
- name: swf
  title: Standard Workload Format
  pattern: '^(?=.*\s-1\b)(?<job>\d+)\s+(?<time>\d+)\s+(?:-1|(?<wait>[\d.]+))\s+(?:-1|(?<service>[\d.]+))\s+(?<processors>-?\d+)(?:\s+-?[\d.]+){5}\s+(?<status>-?\d+)\s+(?<user>\S+)(?:\s+\S+){2}\s+(?<queue>\S+)(?:\s+\S+){3}'
  other-lines: ignore
  time-unit: s
  stamps: start
  sample: |
    ; Version: 2.2
        1   100   10      60   1  -1  -1   1   7200  -1  1   9   1  -1 -1  1 -1 -1
        3   103   67   86400   1  -1  -1   1  90000  -1  1   6   1  -1 -1  1 -1 -1

- name: mooncake
  title: Mooncake trace
  has: [hash_ids.0, timestamp, input_length, output_length]
  time: timestamp
  time-unit: ms
  stamps: start
  sample: |
    {"timestamp": 0, "input_length": 2812, "output_length": 440, "hash_ids": [0, 1]}
    {"timestamp": 3000, "input_length": 2053, "output_length": 291, "hash_ids": [1, 2]}

# The report of `vllm bench serve --save-detailed`. The latency is worked out from the times of the tokens.
- name: vllm
  title: vLLM benchmark's report
  contains: '(?s)\A(?=.*"(?:num_prompts|total_input_tokens)"\s*:).*"(?:input_lens|ttfts)"\s*:\s*\['
  unpack: columns
  time: start_times
  stamps: start
  response: latency
  time-unit: s
  unit: s
  first-token: ttfts
  sample: |
    {"num_prompts":2,"input_lens":[9,30],"output_lens":[3,2],"ttfts":[0.125,1.5],"itls":[[0.0625,0.0625],[0.5]],
     "start_times":[5000.5,5003.5],"errors":["",""]}

# Its "queued" is when the generator made a request up, long before it was sent.
- name: guidellm
  title: GuideLLM's report
  contains: '"type_"\s*:\s*"generative_(benchmark|request_stats|text_response)"'
  unpack: records
  batches: [successful, errored, incomplete]
  time: request_start_time|start_time
  end: request_end_time|end_time
  stamps: start
  status: list
  first-token: time_to_first_token_ms
  sample: |
    {"benchmarks":[{"type_":"generative_benchmark","start_time":1761440099,"requests":{"errored":[],"successful":[
      {"request_start_time":1761440100,"request_end_time":1761440100.25,"prompt_tokens":9,"output_tokens":3},
      {"request_start_time":1761440103,"request_end_time":1761440105,"prompt_tokens":9,"output_tokens":40}]}}]}

# The export holds texts, and no counts of their tokens.
- name: genai-perf
  title: GenAI-Perf's export
  contains: '"experiments"\s*:\s*\[.*"response_timestamps"\s*:'
  unpack: records
  batches: requests
  time: timestamp
  end: response_timestamps.last
  stamps: start
  sample: |
    {"experiments":[{"experiment":{"mode":"concurrency"},"requests":[
      {"timestamp":1761440100000000000,"response_timestamps":[1761440100100000000,1761440100250000000]},
      {"timestamp":1761440103000000000,"response_timestamps":[1761440105000000000]}]}]}

- name: aiperf
  title: AIPerf's records
  rows: json
  has: [metadata.request_start_ns, metadata.request_end_ns]
  time: metadata.request_start_ns
  end: metadata.request_end_ns
  stamps: start
  input-tokens: metrics.input_sequence_length.value
  output-tokens: metrics.output_sequence_length.value|metrics.output_token_count.value
  first-token: metrics.time_to_first_token.value
  unit: ms
  sample: |
    {"metadata":{"request_start_ns":1761440100000000000,"request_end_ns":1761440100250000000},"metrics":{"input_sequence_length":{"value":9}}}
    {"metadata":{"request_start_ns":1761440103000000000,"request_end_ns":1761440105000000000},"metrics":{"input_sequence_length":{"value":9}}}
