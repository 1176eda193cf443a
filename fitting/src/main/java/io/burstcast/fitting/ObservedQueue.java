package io.burstcast.fitting;

/** What is seen of a real queue at one moment. A watched consumer group's also knows each consumer's line. */
@FunctionalInterface
public interface ObservedQueue {
    /** How many requests or records are waiting. */
    double waiting();
}
