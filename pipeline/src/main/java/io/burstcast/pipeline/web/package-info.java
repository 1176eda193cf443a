/** The read-only HTTP interface. */
@NullMarked
package io.burstcast.pipeline.web;

import org.jspecify.annotations.NullMarked;
