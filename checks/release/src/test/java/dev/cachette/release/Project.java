package dev.cachette.release;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The checkout, and its published modules as they have just been compiled. */
final class Project {
  static final Path ROOT = Path.of("../..");
  static final List<String> LIBRARIES =
      List.of(
          "crypto",
          "core",
          "keystore",
          "backends/sqlite",
          "backends/postgres",
          "backends/redis",
          "integrations/javafx",
          "integrations/micrometer",
          "integrations/jackson3",
          "integrations/msal",
          "integrations/google",
          "integrations/spring",
          "integrations/hashicorp",
          "integrations/pkcs11",
          "integrations/aws",
          "backends/mysql",
          "testkit");

  private Project() {}

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(ROOT.resolve("README.md"), ROOT.resolve("SECURITY.md")), docs)
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  static ModuleDescriptor module(String folder) {
    return ModuleFinder.of(ROOT.resolve(folder).resolve("target/classes"))
        .findAll()
        .iterator()
        .next()
        .descriptor();
  }

  /** Returns the source files of the packages that a module exports to everyone, by class name. */
  static SortedMap<String, Path> exported(String folder) throws IOException {
    SortedMap<String, Path> sources = new TreeMap<>();
    for (ModuleDescriptor.Exports export : module(folder).exports()) {
      try (Stream<Path> files =
          Files.list(
              ROOT.resolve(folder)
                  .resolve("src/main/java")
                  .resolve(export.source().replace('.', '/')))) {
        files
            .filter(
                file ->
                    !export.isQualified() && file.getFileName().toString().matches("\\w+\\.java"))
            .forEach(
                file ->
                    sources.put(
                        export.source() + "." + file.getFileName().toString().replace(".java", ""),
                        file));
      }
    }
    return sources;
  }
}
