package io.burstcast.ingest.read;

/** Input that cannot be read as it is. The reader puts the source's name before the message. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Refusal(String message) {
        super(message);
    }
}
