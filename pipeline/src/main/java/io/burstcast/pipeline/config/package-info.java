/** Settings, from a YAML file, the environment and flags. */
@NullMarked
package io.burstcast.pipeline.config;

import org.jspecify.annotations.NullMarked;
