package io.burstcast.cli.api;

import static io.burstcast.cli.api.SourcePackages.ROOT;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds the offered Java API to the listings in {@code api/}: {@code released.txt}, and {@code added.txt} for what was offered since.
 *
 * <ul>
 *   <li>To offer a type or a member, run {@code api/update} and commit {@code added.txt}, which Git merges without conflicts.
 *   <li>To add an internal package, put the mark in its {@code package-info.java}.
 *   <li>To use an internal package of {@code ingest} from another module, export it to that module in {@code module-info.java}. The
 *       other modules have the mark alone, because EJML's jars share packages and so cannot all be on a module path.
 *   <li>To release, move the lines of {@code added.txt} to {@code released.txt}.
 * </ul>
 */
class OfferedApiTest {
    private static final List<Class<?>> TYPES =
            ProductClasses.ALL.stream().<Class<?>>map(JavaClass::reflect).toList();
    private static final Collection<String> OFFERED = ApiListing.of(TYPES);
    private static final Path RELEASED = ROOT.resolve("api/released.txt");
    private static final Path ADDED = ROOT.resolve("api/added.txt");

    @Test
    void releasedApi_isAllThere() throws IOException {
        assertThat(without(Files.readAllLines(RELEASED), OFFERED))
                .as("released, and now gone or changed: put these back")
                .isEmpty();
    }

    @Test
    void releasedTypes_askNothingNewOfThoseWhoImplementThem() throws IOException {
        List<String> released = Files.readAllLines(RELEASED);
        assertThat(without(OFFERED, released))
                .as("give these methods a default")
                .filteredOn(line -> line.contains(ApiListing.MUST_IMPLEMENT))
                .noneMatch(line -> released.contains(line.substring(0, line.indexOf(' ')) + ApiListing.EXTENSIBLE));
    }

    @Test
    void additions_areListed() throws IOException {
        NavigableSet<String> added = without(OFFERED, Files.readAllLines(RELEASED));
        if (Boolean.getBoolean("api.update")) {
            Files.write(ADDED, added);
        }
        List<String> listed = Files.readAllLines(ADDED);
        assertThat(without(added, listed))
                .as("newly offered: move these to an internal package, or run api/update")
                .isEmpty();
        assertThat(without(listed, added))
                .as("no longer offered: run api/update")
                .isEmpty();
    }

    @Test
    void offeredSignatures_nameNothingInternal() {
        Set<String> hidden = TYPES.stream()
                .filter(type -> !ApiListing.isOffered(type))
                .map(Class::getName)
                .collect(toSet());
        Pattern name = Pattern.compile("io\\.burstcast(\\.[\\w$]+)+");
        assertThat(OFFERED)
                .filteredOn(line -> name.matcher(line).results().anyMatch(found -> hidden.contains(found.group())))
                .as("offered signatures that name a type which is not offered")
                .isEmpty();
    }

    @Test
    void everyPackage_describesItself() {
        assertThat(SourcePackages.DESCRIPTIONS)
                .allSatisfy((name, description) -> assertThat(description)
                        .as("package-info.java of " + name)
                        .isNotEmpty());
    }

    /** The build compiles the other modules on the class path, so the compiler cannot check this. */
    @Test
    void ingestModule_exportsWhatIsOfferedToAll_andTheRestOnlyToItsUsers() throws IOException {
        Set<String> needed = new TreeSet<>();
        SourcePackages.DESCRIPTIONS.keySet().stream()
                .filter(name -> isIngest(name) && SourcePackages.isOffered(name))
                .forEach(needed::add);
        for (JavaClass user : ProductClasses.ALL) {
            String from = user.getPackageName();
            for (Dependency use : user.getDirectDependenciesFromSelf()) {
                String to = use.getTargetClass().getBaseComponentType().getPackageName();
                if (!isIngest(from) && isIngest(to) && !SourcePackages.isOffered(to)) {
                    needed.add(to + " to burstcast." + from.split("\\.", -1)[2]);
                }
            }
        }
        List<String> declared = Pattern.compile("exports (\\S+?)(?: to\\s+([^;]+))?;")
                .matcher(Files.readString(ROOT.resolve("ingest/src/main/java/module-info.java")))
                .results()
                .flatMap(export -> export.group(2) == null
                        ? Stream.of(export.group(1))
                        : Stream.of(export.group(2).split(",\\s*", -1)).map(to -> export.group(1) + " to " + to))
                .toList();
        assertThat(declared).as("exports in ingest's module-info.java").containsExactlyInAnyOrderElementsOf(needed);
    }

    @Test
    void listing_showsWhatUsersCanRelyOn() {
        assertThat(ApiListing.facts(Probe.class).distinct())
                .containsExactlyInAnyOrder(
                        " is an interface",
                        " can be extended",
                        " LIMIT: static final int",
                        " find(java.util.List<String>, int...) throws java.io.IOException: long",
                        " must implement find(java.util.List<String>, int...) throws java.io.IOException",
                        " isFound(): boolean");
    }

    public interface Probe {
        int LIMIT = 1;

        long find(List<String> names, int... places) throws IOException;

        default boolean isFound() {
            return false;
        }
    }

    private static boolean isIngest(String packageName) {
        return packageName.startsWith("io.burstcast.ingest");
    }

    private static NavigableSet<String> without(Collection<String> all, Collection<String> some) {
        NavigableSet<String> rest = new TreeSet<>(all);
        some.forEach(rest::remove);
        return rest;
    }
}
