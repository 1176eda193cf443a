package io.burstcast.pipeline.predict;

import io.burstcast.pipeline.json.Json;

/** A report with the JSON that is published for it. */
@SuppressWarnings("ArrayRecordComponent") // never compared as a whole
record EncodedReport(Report report, byte[] json) {
    static EncodedReport of(Report report) {
        return new EncodedReport(report, Json.write(report));
    }
}
