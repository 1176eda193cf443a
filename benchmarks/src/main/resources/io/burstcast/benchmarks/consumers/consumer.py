"""One librdkafka consumer. For each record it prints when it started, how long it had waited, and how long it took."""
import math
import random
import sys
import time

from confluent_kafka import Consumer

bootstrap, group, topic, commit_millis, mean, scv, seed = sys.argv[1:]
sigma = math.sqrt(math.log(1 + float(scv)))
rng = random.Random(int(seed))
consumer = Consumer(
    {
        "bootstrap.servers": bootstrap,
        "group.id": group,
        "auto.offset.reset": "earliest",
        "auto.commit.interval.ms": commit_millis,
    }
)
consumer.subscribe([topic])
while True:
    record = consumer.poll(0.5)
    if record is not None and not record.error():
        start = time.time()
        time.sleep(float(mean) * rng.lognormvariate(-sigma * sigma / 2, sigma))
        print(start, start - int(record.value()) / 1000, time.time() - start, flush=True)
