package io.burstcast.dashboards;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** The npm packages of {@code src/test/typescript}, installed once for all tests, with that folder's scripts. */
final class NodeProject {
    private static Path directory;

    private NodeProject() {}

    /** Skips the test where there is no npm. */
    static synchronized Path directory() throws IOException, InterruptedException {
        Path npm = Programs.require("npm");
        if (directory == null) {
            Path project = Files.createDirectories(Shipped.ROOT.resolve("dashboards/target/node"))
                    .toAbsolutePath();
            String lock = Shipped.text("dashboards/src/test/typescript/package-lock.json");
            Path installed = project.resolve("node_modules/installed-lock.json");
            for (Path file : Shipped.files("dashboards/src/test/typescript")) {
                Files.copy(file, project.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
            }
            if (!Files.exists(installed) || !Files.readString(installed).equals(lock)) {
                Programs.run(project, npm, "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline")
                        .succeeded();
                Files.writeString(installed, lock);
            }
            directory = project;
        }
        return directory;
    }

    /** Runs one of the scripts, which prints a line for each fault that it finds. */
    static Programs.Result run(String script, List<Path> files) throws IOException, InterruptedException {
        return Programs.run(
                directory(),
                Stream.concat(Stream.of("node", script), files.stream().map(Path::toAbsolutePath))
                        .toArray());
    }
}
