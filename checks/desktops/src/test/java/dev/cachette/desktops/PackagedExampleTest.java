package dev.cachette.desktops;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Desktop;
import dev.cachette.fixtures.DesktopKeyring;
import dev.cachette.fixtures.KWallet;
import dev.cachette.fixtures.KeePassXc;
import dev.cachette.fixtures.OutsideProject;
import dev.cachette.fixtures.PrivateBus;
import dev.cachette.fixtures.PrivateKeyring;
import dev.cachette.sync.Sync;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Builds the example client by each recipe of docs/packaging.md, outside the checkout, and uses it
 * as a person would.
 */
@Timeout(value = 8, unit = TimeUnit.MINUTES)
class PackagedExampleTest {
  private static final String SIGNED_IN = "Mail: Signed in as ann";
  private static String image;

  @BeforeAll
  static void link() throws IOException {
    image = build("-Plinked").resolve("Mail/bin/Mail").toString();
  }

  private static Path build(String... options) throws IOException {
    OutsideProject project = new OutsideProject("examples/desktop");
    project.maven(Stream.concat(Stream.of(options), Stream.of("package")).toArray(String[]::new));
    return project.folder().resolve("target");
  }

  /** Runs the app until some steps have been taken, and then kills it. */
  private static void during(Desktop desktop, List<String> command, Runnable steps) {
    ProcessBuilder builder = desktop.command().command(command);
    builder
        .environment()
        .put(
            "JAVA_TOOL_OPTIONS",
            "-XX:TieredStopAtLevel=1 -Dprism.order=sw -Duser.home="
                + builder.environment().get("HOME"));
    try (ChildProcess app = ChildProcess.start(builder)) {
      try {
        steps.run();
      } catch (AssertionError e) {
        app.kill();
        throw new AssertionError(app.errors(), e);
      }
    }
    Await.until("its window has gone", () -> desktop.windows("Mail: ").isEmpty());
  }

  private static void signIn(Desktop desktop) {
    desktop.answer("Your recovery key", "", "Return");
    desktop.answer("Mail: Signed out", "ann", "Return");
    desktop.await(SIGNED_IN);
  }

  private static void keepsATokenAcrossRestarts(
      Desktop desktop, List<String> command, Runnable between) {
    during(desktop, command, () -> signIn(desktop));
    between.run();
    during(desktop, command, () -> desktop.await(SIGNED_IN));
  }

  @ParameterizedTest
  @ValueSource(strings = {"KWallet", "KeePassXC"})
  void imageKeepsATokenUnder(String name) {
    try (DesktopKeyring keyring = name.equals("KWallet") ? new KWallet() : new KeePassXc()) {
      keepsATokenAcrossRestarts(keyring.desktop(), List.of(image), keyring::restart);
    }
  }

  @Test
  void imageKeepsATokenUnderGnomeKeyringAndRecoversFromALostKey() throws IOException {
    try (PrivateKeyring keyring = PrivateKeyring.start();
        Desktop desktop = new Desktop(keyring.bus())) {
      keepsATokenAcrossRestarts(
          desktop, List.of(image), () -> assertDoesNotThrow(() -> keyring.restart(true)));
      // The key that the app showed cannot be read off the screen, so the command adds another.
      String recovery =
          desktop
              .output(
                  "env",
                  "CACHETTE_CACHE=off",
                  "../../cli/target/cachette/bin/cachette",
                  "slot",
                  "add",
                  "recovery",
                  "--vault",
                  keyring.bus().home() + "/data/cachette-example/vault.db")
              .strip();
      keyring.deleteEntries();
      during(
          desktop,
          List.of(image),
          () -> {
            desktop.answer("Passphrase or recovery key", recovery, "Return");
            desktop.await(SIGNED_IN);
          });
      during(desktop, List.of(image), () -> desktop.await(SIGNED_IN));
    }
  }

  @Test
  void imageAsksForAPassphraseWhereThereIsNoKeystore() throws IOException {
    try (PrivateBus bus = new PrivateBus();
        Desktop desktop = new Desktop(bus)) {
      during(
          desktop,
          List.of(image),
          () -> {
            desktop.answer("Choose a passphrase", "horse", "Return");
            desktop.answer("Repeat the passphrase", "horse", "Return");
            signIn(desktop);
          });
      during(
          desktop,
          List.of(image),
          () -> {
            desktop.answer("Passphrase or recovery key", "horse", "Return");
            desktop.await(SIGNED_IN);
          });
    }
  }

  @Test
  void imageSyncsItsSettingsAndShowsWhenItIsOffline(@TempDir Path folder) throws IOException {
    KeyFile key = KeyFile.generate(folder.resolve("key"));
    String remote = "file:" + folder.resolve("remote");
    Item<String> signature = Item.of("signature", String.class);
    try (PrivateKeyring keyring = PrivateKeyring.start();
        Desktop desktop = new Desktop(keyring.bus());
        Vault other = Vault.inMemory()) {
      during(
          desktop,
          List.of("env", "MAIL_SYNC=" + remote, "MAIL_SYNC_KEY=" + folder.resolve("key"), image),
          () -> {
            signIn(desktop);
            String window = desktop.await(SIGNED_IN + ", offline");
            desktop.output(
                ("xdotool mousemove --window " + window + " 100 100 click 1 sleep 0.5 type ciao")
                    .split(" "));
            Sync.builder(other, () -> Vault.openOrCreate(Backend.at(remote), key))
                .include(other.bucket("settings"))
                .start();
            Await.until(
                "the signature arrives",
                () -> other.bucket("settings").get(signature).equals(Optional.of("ciao")));
            Await.until("it is online", () -> desktop.windows("offline").isEmpty());
          });
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shadedJarKeepsAToken(boolean minimised) throws IOException {
    Path jar = build("-Pshaded", "-Dminimise=" + minimised).resolve("mail.jar");
    System.out.println("Minimised " + minimised + ": " + Files.size(jar) + " bytes");
    try (PrivateKeyring keyring = PrivateKeyring.start();
        Desktop desktop = new Desktop(keyring.bus())) {
      keepsATokenAcrossRestarts(
          desktop,
          List.of(System.getProperty("java.home") + "/bin/java", "-jar", jar.toString()),
          () -> {});
    }
  }
}
