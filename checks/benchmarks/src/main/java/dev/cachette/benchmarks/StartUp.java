package dev.cachette.benchmarks;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.Passphrase;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.sqlite.Sqlite;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Whole runs of {@code cachette get}, taken in turn with a program that only runs Argon2. */
final class StartUp {
  private static final String LAUNCHER = "cli/target/cachette/bin/cachette";
  private static final int WARM_UP = 3;
  private static final int RUNS = 20;

  private StartUp() {}

  static void table() throws Exception {
    Path folder = Files.createDirectories(SampleData.newFile());
    Path vault = folder.resolve("vault.db");
    Path passphrase = Files.writeString(folder.resolve("passphrase"), "correct horse");
    Path key = folder.resolve("key");
    try (Vault made =
        Vault.create(Sqlite.at(vault), Passphrase.fromFile(passphrase), KeyFile.generate(key))) {
      made.namespace("default").set(Item.of("token", String.class), SampleData.text(1024));
    }
    String argon2 =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> entry.matches(".*(classes|/argon2-jvm[^/]*|/jna-\\d[^/]*)"))
            .collect(Collectors.joining(File.pathSeparator));
    Map<String, List<String>> commands = new LinkedHashMap<>();
    commands.put(
        "Only Argon2", List.of(SampleData.JAVA, "-cp", argon2, OnlyArgon2.class.getName()));
    commands.put(
        "get, by passphrase",
        List.of(
            LAUNCHER,
            "get",
            "token",
            "--vault",
            vault.toString(),
            "--passphrase-file",
            passphrase.toString()));
    commands.put(
        "get, by key file",
        List.of(
            LAUNCHER, "get", "token", "--vault", vault.toString(), "--key-file", key.toString()));
    Map<String, List<Double>> times = new LinkedHashMap<>();
    for (int run = 0; run < WARM_UP + RUNS; run++) {
      for (Map.Entry<String, List<String>> command : commands.entrySet()) {
        times
            .computeIfAbsent(command.getKey(), name -> new ArrayList<>())
            .add(Figure.time(() -> run(command.getValue(), folder)));
      }
    }
    Figure.heading("Whole process", "Time", "Ratio");
    List<Figure> figures = new ArrayList<>();
    times.forEach(
        (name, samples) -> {
          Figure figure = Figure.of(samples.subList(WARM_UP, samples.size()));
          figures.add(figure);
          Figure.row(name, figure, figures.size() == 1 ? "" : figure.over(figures.get(0)));
        });
  }

  private static List<String> run(List<String> command, Path cache) {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("XDG_CACHE_HOME", cache.toString());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    try (ChildProcess child = ChildProcess.start(builder)) {
      return child.finish();
    }
  }
}
