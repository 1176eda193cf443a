package io.burstcast.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.burstcast.cli.api.ProductClasses;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = ProductClasses.ALL;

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
    void kafkaInternals_stayInThreeFiles() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(EmbeddedBroker|CommitStore|MarkerWriter)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "kafka..",
                        "org.apache.kafka..internals..",
                        "org.apache.kafka.common.requests..",
                        "org.apache.kafka.metadata..",
                        "org.apache.kafka.server..")
                .check(CLASSES);
    }

    /**
     * The released types of these packages cannot move. They are the front door: some call into the folders behind it,
     * and others are the values that those folders return, so they take no part in the rule.
     */
    private static final Set<String> FRONT_DOORS = Set.of(
            "io.burstcast.analytics",
            "io.burstcast.fitting",
            "io.burstcast.ingest.read",
            "io.burstcast.pipeline.summarise");

    @Test
    void folders_haveNoCycle() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        return FRONT_DOORS.contains(type.getPackageName())
                                        || !type.getPackageName().startsWith("io.burstcast")
                                ? SliceIdentifier.ignore()
                                : SliceIdentifier.of(type.getPackageName());
                    }

                    @Override
                    public String getDescription() {
                        return "folders behind the front doors";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(CLASSES);
    }

    @Test
    void fitting_flowsFromWhatIsLearnt_throughTheLiveState_toAnswersAndFiles() {
        var folders = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String folder : List.of("timeline", "traffic", "pool", "change", "track", "answer", "recording")) {
            folders = folders.layer(folder).definedBy("io.burstcast.fitting." + folder + "..");
        }
        folders.whereLayer("traffic")
                .mayNotAccessAnyLayer()
                .whereLayer("timeline")
                .mayNotAccessAnyLayer()
                .whereLayer("pool")
                .mayOnlyAccessLayers("timeline")
                .whereLayer("change")
                .mayNotAccessAnyLayer()
                .whereLayer("track")
                .mayOnlyAccessLayers("timeline", "traffic", "pool", "change")
                .whereLayer("recording")
                .mayNotBeAccessedByAnyLayer()
                .ensureAllClassesAreContainedInArchitectureIgnoring(resideOutsideOfPackage("io.burstcast.fitting.*.."))
                .check(CLASSES);
    }

    @Test
    void requestsAreServed_onlyThroughTheEngine() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.burstcast.analytics..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.burstcast.analytics.engine.simulation")
                .check(CLASSES);
    }

    @Test
    void trafficPoolAndOutcome_knowNoWayToWorkAnOutcomeOut() {
        String engine = "io.burstcast.analytics.engine";
        noClasses()
                .that()
                .resideInAnyPackage(engine + ".traffic", engine + ".pool", engine + ".outcome")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        engine,
                        engine + ".simulation",
                        engine + ".fluid",
                        engine + ".approximation",
                        "io.burstcast.analytics.solver")
                .check(CLASSES);
    }

    @Test
    void folders_holdAtMostTwentyFiles() {
        Map<String, Long> files = CLASSES.stream()
                .filter(type -> type.isTopLevelClass())
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));
        assertThat(files)
                .allSatisfy((folder, count) -> assertThat(count).as(folder).isLessThanOrEqualTo(20));
    }
}
