package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code bin/cachette} in a scratch checkout, with a script in the place of Maven. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "The launcher needs a POSIX shell.")
class CheckoutLauncherTest {
  @TempDir Path folder;
  private Path checkout;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = folder.resolve("my checkout");
    for (String name :
        List.of(
            "bin",
            "crypto",
            "keystore",
            "backends",
            "integrations",
            "cli",
            "core/src/main",
            "core/src/test")) {
      Files.createDirectories(checkout.resolve(name));
    }
    Files.createFile(checkout.resolve("pom.xml"));
    source = Files.writeString(checkout.resolve("core/src/main/A.java"), "good");
    Files.copy(
        Path.of("../bin/cachette"),
        checkout.resolve("bin/cachette"),
        StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("link"), Path.of("my checkout/bin/cachette"));
    Files.writeString(
        folder.resolve("mvn"),
        """
        #!/bin/sh
        echo build >> ../builds
        echo Maven talks; cat
        grep -q good core/src/main/A.java || exit 1
        rm -rf cli/target/cachette; mkdir -p cli/target/cachette/bin
        printf '#!/bin/sh\\necho "$1"; cat' > cli/target/cachette/bin/cachette
        chmod +x cli/target/cachette/bin/cachette
        """);
    assertTrue(folder.resolve("mvn").toFile().setExecutable(true));
  }

  private Process start() throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("sh", "-c", "echo input | ./link 'a b'").directory(folder.toFile());
    builder.environment().put("PATH", folder + ":" + System.getenv("PATH"));
    return builder.start();
  }

  private static CommandResult finish(Process process) throws Exception {
    byte[] out = process.getInputStream().readAllBytes();
    return new CommandResult(
        process.waitFor(), out, new String(process.getErrorStream().readAllBytes(), UTF_8));
  }

  private int builds() throws IOException {
    return Files.readAllLines(folder.resolve("builds")).size();
  }

  private void edit(String content) throws IOException {
    Files.writeString(source, content);
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(5)));
  }

  @Test
  void buildsOnceAndQuietlyHoweverManyStartTogether() throws Exception {
    for (Process process : List.of(start(), start(), start())) {
      CommandResult result = finish(process);
      assertEquals("a b\ninput\n", result.ok());
      assertEquals("", result.err());
    }
    Files.writeString(checkout.resolve("core/src/test/ATest.java"), "");
    finish(start()).ok();
    assertEquals(1, builds());
  }

  @Test
  void aFailedBuildShowsMavensOutputAndRunsNothingStale() throws Exception {
    finish(start()).ok();
    edit("bad");
    CommandResult failed = finish(start());
    assertEquals(1, failed.exit());
    assertEquals("", failed.out());
    assertTrue(failed.err().contains("Maven talks"), failed.err());
    edit("good");
    finish(start()).ok();
    assertEquals(3, builds());
  }
}
