/** Takes OTLP traces and JSON lines over HTTP. Internal: it may change in any release. */
@NullMarked
package io.burstcast.pipeline.intake.receive;

import org.jspecify.annotations.NullMarked;
