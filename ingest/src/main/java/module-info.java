/**
 * Records and files read into arrivals, and their bounded window summary. The name is the one that Java derives from
 * the jar's name, as it is for the other jars.
 */
// The modules that internal packages are exported to are built after this one, and protobuf has no module-info.
@SuppressWarnings({"module", "requires-automatic"})
module burstcast.ingest {
    requires com.fasterxml.jackson.core;
    requires com.fasterxml.jackson.databind;
    requires com.github.albfernandez.juniversalchardet;
    requires com.google.protobuf;
    requires io.opentelemetry.proto;
    requires org.yaml.snakeyaml;
    requires static transitive org.jspecify;

    uses io.burstcast.ingest.read.source.TableFormat;

    exports io.burstcast.ingest;
    exports io.burstcast.ingest.read;
    exports io.burstcast.ingest.record;
    exports io.burstcast.ingest.summary;
    exports io.burstcast.ingest.read.source to
            burstcast.cli;
    exports io.burstcast.ingest.spans to
            burstcast.pipeline;
    exports io.burstcast.ingest.text to
            burstcast.pipeline;
}
