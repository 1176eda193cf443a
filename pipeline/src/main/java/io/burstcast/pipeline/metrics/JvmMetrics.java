package io.burstcast.pipeline.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.ClassLoaderMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmInfoMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.time.Duration;
import java.util.List;

/** The metrics of the JVM and its process, under the names that Micrometer's dashboards expect. */
public final class JvmMetrics implements AutoCloseable {
    private final JvmGcMetrics collections = new JvmGcMetrics();

    /** Registers them. */
    public JvmMetrics(MeterRegistry meters) {
        List.of(
                        new JvmMemoryMetrics(),
                        collections,
                        new JvmThreadMetrics(),
                        new ClassLoaderMetrics(),
                        new JvmInfoMetrics(),
                        new ProcessorMetrics(),
                        new FileDescriptorMetrics(),
                        new UptimeMetrics())
                .forEach(binder -> binder.bindTo(meters));
        // promtool refuses the names of these two, so the CPU time has Prometheus's own name instead.
        for (String name : List.of("system.cpu.count", "process.cpu.time")) {
            meters.find(name).meters().forEach(meters::remove);
        }
        FunctionCounter.builder(
                        "process.cpu.seconds",
                        ProcessHandle.current(),
                        process -> process.info()
                                        .totalCpuDuration()
                                        .orElse(Duration.ZERO)
                                        .toMillis()
                                / 1e3)
                .description("CPU time of this process")
                .register(meters);
        Gauge.builder("burstcast.heap.used.bytes", Runtime.getRuntime(), jvm -> jvm.totalMemory() - jvm.freeMemory())
                .description("Heap in use, garbage included")
                .register(meters);
    }

    @Override
    public void close() {
        collections.close();
    }
}
