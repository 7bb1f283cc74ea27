package dev.cachette.sqlite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Prerequisites;
import dev.cachette.fixtures.PrivateMount;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Read-only and no-exec places. Each mount is private to one child process. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "It uses Linux's mount namespaces.")
class RestrictedPlacesTest extends VaultOnDisk {
  private static final String READ_ONLY = "mount --bind -o ro \"$0\" \"$0\"";
  private static final boolean ROOT = System.getProperty("user.name").equals("root");

  /** Starts an app that permissions apply to, which for root means giving up a capability. */
  private ChildProcess ordinaryApp() {
    if (!ROOT) {
      return app();
    }
    Prerequisites.working("setpriv", "setpriv", "--bounding-set=-dac_override", "true");
    return app("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override");
  }

  private static void assertReadsButCannotWrite(ChildProcess app) {
    assertEquals("abc", ask(app, "get"));
    assertContains("ReadOnlyException", ask(app, "set lost"));
    assertEquals("abc", ask(app, "get"));
  }

  @Test
  void readOnlyMount_isRead_andFollowsAWriterOutsideIt() {
    create();
    try (ChildProcess app = app(PrivateMount.launcher(READ_ONLY, folder), List.of())) {
      assertReadsButCannotWrite(app);

      try (Vault vault = open()) {
        auth(vault).set(TOKEN, "def");
      }
      assertEquals("def", ask(app, "get"));
      try (Vault vault = open()) {
        auth(vault).set(TOKEN, "ghi");
        assertEquals("ghi", ask(app, "get"));
      }
      app.finish();
    }
  }

  @Test
  void readOnlyMount_showsWhatAKilledWriterLeftInTheLog() {
    List<String> launcher = PrivateMount.launcher(READ_ONLY, folder);
    try (ChildProcess writer = app()) {
      assertEquals("ok", ask(writer, "set abc"));
      writer.kill();
    }

    try (ChildProcess app = app(launcher, List.of())) {
      assertReadsButCannotWrite(app);
      app.finish();
    }
  }

  @Test
  void readOnlyMount_takesNoNewVault_andSaysWhy() {
    try (ChildProcess app = app(PrivateMount.launcher(READ_ONLY, folder), List.of())) {
      String failure = ask(app, "open");

      assertContains("BackendUnavailableException", failure);
      assertContains(file.toString(), failure);
      app.finish();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"vault.db", "."})
  void writeProtectedFileOrFolder_isRead_andWritableOnceUnprotected(String name)
      throws IOException {
    create();
    File guarded = folder.resolve(name).toFile();
    try (ChildProcess app = ordinaryApp()) {
      assertTrue(guarded.setWritable(false));
      assertReadsButCannotWrite(app);
      assertEquals(List.of("vault.db"), names());

      assertTrue(guarded.setWritable(true));
      assertEquals("ok", ask(app, "set def"));
      app.finish();
    }
  }

  @Test
  void noExecTempFolder_namesTheSettingThatMovesTheLibrary() throws IOException {
    Path temp = Files.createDirectory(scratch.resolve("noexec"));
    List<String> launcher = PrivateMount.launcher("mount -t tmpfs -o noexec tmpfs \"$0\"", temp);
    String inTemp = "-Djava.io.tmpdir=" + temp;

    try (ChildProcess app = app(launcher, List.of(inTemp))) {
      String failure = ask(app, "open");
      assertContains(temp.toString(), failure);
      assertContains("-Dorg.sqlite.tmpdir", failure);
      assertEquals(List.of(), names());
    }
    try (ChildProcess app = app(launcher, List.of(inTemp, "-Dorg.sqlite.tmpdir=" + scratch))) {
      assertEquals("ok", ask(app, "set abc"));
      app.finish();
    }
  }
}
