/** The read-only HTTP interface, and its page, which also serves as a report in one file. */
@NullMarked
package io.burstcast.pipeline.web;

import org.jspecify.annotations.NullMarked;
