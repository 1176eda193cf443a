package io.burstcast.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.burstcast");

    @Test
    void modules_useOnlyThoseBelowThem() {
        var modules = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : new String[] {"model", "ingest", "analytics", "fitting", "pipeline", "cli"}) {
            modules = modules.layer(module).definedBy("io.burstcast." + module + "..");
        }
        modules.whereLayer("model")
                .mayNotAccessAnyLayer()
                .whereLayer("ingest")
                .mayNotAccessAnyLayer()
                .whereLayer("analytics")
                .mayOnlyAccessLayers("model")
                .whereLayer("fitting")
                .mayOnlyAccessLayers("model", "ingest", "analytics")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .check(CLASSES);
    }

    @Test
    void libraries_knowNothingOfKafkaMetricsOrHttp() {
        noClasses()
                .that()
                .resideOutsideOfPackages("io.burstcast.pipeline..", "io.burstcast.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "io.micrometer..", "io.javalin..", "picocli..")
                .check(CLASSES);
    }

    @Test
    void kafkaInternals_stayInTwoFiles() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(EmbeddedBroker|CommitStore)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "kafka..",
                        "org.apache.kafka..internals..",
                        "org.apache.kafka.metadata..",
                        "org.apache.kafka.server..")
                .check(CLASSES);
    }

    @Test
    void pipelinePackages_haveNoCycle() {
        slices().matching("io.burstcast.pipeline.(*)..")
                .should()
                .beFreeOfCycles()
                .check(CLASSES);
    }
}
