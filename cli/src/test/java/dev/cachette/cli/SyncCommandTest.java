package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SyncCommandTest extends CommandCase {
  private CommandResult on(String device, String input, Object... arguments) {
    return pipe(
        input,
        Stream.concat(
                Stream.of("--vault", folder.resolve(device), "-b", "settings"),
                Stream.of(arguments))
            .toArray());
  }

  @Test
  void twoDevicesAgreeAndAConflictCanBeShownAndRestored() {
    String remote = "file:" + folder.resolve("remote");
    Path other = folder.resolve("other.key");
    Object[] sync = {"sync", remote, "--remote-key-file", other};
    on("a", "1", "set", "x").ok();
    on("a", "", "sync", remote).fails(3, "no vault");
    bare("init", "--vault", remote, "--key-file", other).ok();
    on("a", "", "sync", remote).fails(4);
    on("a", "", sync).fails(0, "Synced bucket 'settings'.");
    on("b", "", sync).fails(0, "Created a vault");
    on("a", "2", "set", "x").ok();
    on("b", "hunter2", "set", "x").ok();
    on("b", "", sync).ok();
    on("a", "", sync).fails(0, "1 conflict");
    on("b", "", sync).ok();
    CommandResult listed = on("b", "", "conflicts");
    listed.hides("hunter2");
    assertEquals(listed.ok(), on("a", "", "conflicts").ok());
    String id = listed.ok().substring(0, 12);
    assertEquals("hunter2", on("a", "", "conflicts", "show", id).ok());
    on("a", "", "conflicts", "restore", id).ok();
    on("a", "", "conflicts", "dismiss", id).fails(3);
    on("a", "", sync).ok();
    on("b", "", sync).ok();
    assertEquals(
        "hunter2[]\n", on("b", "", "get", "x").ok() + on("b", "", "conflicts", "--json").ok());
    run("init", "--vault", folder.resolve("new")).ok();
    on("a", "", "sync", folder.resolve("new")).fails(5, "--accept-remote");
    on("a", "", "sync", folder.resolve("new"), "--accept-remote").ok();
  }
}
