package io.burstcast.ingest.read.unpack;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.ExtensionRegistryLite;
import com.google.protobuf.InvalidProtocolBufferException;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.spans.OtlpProtobuf;
import io.opentelemetry.proto.resource.v1.Resource;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Unpacks OTLP traces in protobuf one span at a time, so that a batch may be of any size. The input is export requests, each with
 * or without the four bytes of length that the Collector's file exporter puts before it.
 */
public final class ProtobufBatches {
    /** The tags of field 1 and of field 2, each with a length. No length of a request starts with a byte as high as the first. */
    private static final int FIRST = 0x0A;

    private static final int SECOND = 0x12;

    /** How deep the input is: in a service's batch, whose fields are its resource and its scopes, or in a scope, whose second is its spans. */
    private final Deque<Integer> outerLimits = new ArrayDeque<>();

    private final CodedInputStream in;
    private final FlatRecords records = new FlatRecords();
    private Resource resource = Resource.getDefaultInstance();
    private boolean hasSpans;

    private ProtobufBatches(InputStream in) {
        this.in = CodedInputStream.newInstance(in);
    }

    /** The records of the spans. */
    public static Lines unpack(InputStream in) {
        ProtobufBatches batches = new ProtobufBatches(in);
        return batches.records.lines(() -> {
            try {
                return batches.step();
            } catch (InvalidProtocolBufferException damaged) {
                throw new UnreadableInputException(
                        "this protobuf is cut short, or holds something other than OTLP traces");
            }
        });
    }

    private boolean step() throws IOException {
        if (outerLimits.isEmpty()) {
            return !in.isAtEnd() && startBatch();
        } else if (in.getBytesUntilLimit() == 0) {
            in.popLimit(outerLimits.pop());
            return true;
        }
        int tag = in.readTag();
        boolean inScope = outerLimits.size() == 2;
        if (tag == SECOND && inScope) {
            ScopeSpans.Builder one = ScopeSpans.newBuilder();
            in.readMessage(one.addSpansBuilder(), ExtensionRegistryLite.getEmptyRegistry());
            OtlpProtobuf.spans(ResourceSpans.newBuilder()
                            .setResource(resource)
                            .addScopeSpans(one)
                            .build())
                    .forEach(records::add);
            hasSpans = true;
        } else if (tag == SECOND) {
            outerLimits.push(in.pushLimit(in.readRawVarint32()));
        } else if (tag == FIRST && !inScope && hasSpans) {
            throw new UnreadableInputException(
                    "a batch names its service only after its spans: put its resource first");
        } else if (tag == FIRST && !inScope) {
            resource = in.readMessage(Resource.parser(), ExtensionRegistryLite.getEmptyRegistry());
        } else if (tag == 0 || !in.skipField(tag)) {
            throw new InvalidProtocolBufferException("cut short");
        }
        return true;
    }

    private boolean startBatch() throws IOException {
        in.resetSizeCounter();
        int first = in.readRawByte();
        if (first == FIRST) {
            outerLimits.push(in.pushLimit(in.readRawVarint32()));
            resource = Resource.getDefaultInstance();
            hasSpans = false;
        } else if (first >= 0 && first < FIRST) {
            in.readRawBytes(Integer.BYTES - 1);
        } else {
            throw new InvalidProtocolBufferException("not an OTLP export request");
        }
        return true;
    }
}
