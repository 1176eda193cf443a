package io.burstcast.pipeline.summarise;

import org.apache.kafka.common.TopicPartition;

/** Takes one stream's arrivals in any order, each with the record that it came from. */
@FunctionalInterface
interface RecordSink {
    void offer(long time, double service, int count, TopicPartition source, long offset);
}
