package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.testkit.FakeKeystore;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UnlockingTest extends CommandCase {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "get a",
        "list",
        "rm a",
        "clear",
        "watch",
        "export",
        "run -- never",
        "slot list",
        "slot add recovery",
        "slot remove 1",
        "passwd",
        "rotate",
        "verify",
        "copy elsewhere",
        "info"
      })
  void onlyInitSetAndImportCreateAVault(String command) {
    run((Object[]) command.split(" ", -1)).fails(3, "no vault");
    assertFalse(Files.exists(vault));
  }

  @Test
  void initNeverOverwrites() {
    run("init").fails(0, "Created a vault at " + vault);
    assertEquals("", pipe("1", "set", "a").err());
    run("init").fails(1, "already");
    assertEquals("1", run("get", "a").ok());
  }

  @Test
  void initMakesASlotForEachSecretAtTheCostAsked() throws IOException {
    Path passphrase = file("passphrase", "text");
    variables.put("CACHETTE_PASSPHRASE", "not used");
    run("init", "--new-passphrase-file", passphrase, "--passphrase-file", passphrase)
        .fails(2, "not both");
    run("init", "--new-passphrase-file", passphrase, "--passes", "4")
        .fails(0, "passphrase or key-file");
    assertTrue(
        bare("slot", "list", "--passphrase-file", passphrase).ok().contains("64 MiB x 4  *"));
  }

  @Test
  void onlyInitGeneratesAKeyFile() {
    Path fresh = folder.resolve("fresh.key");
    bare("set", "a", "--key-file", fresh).fails(4, "does not exist");
    bare("init", "--key-file", fresh).fails(0, "Wrote a new key");
    bare("list", "--key-file", fresh).ok();
    run("list").fails(4, "Wrong secret");
  }

  @Test
  void onePassphraseOpensByEveryRouteAndNeverContactsTheKeystore() throws IOException {
    FakeKeystore fake = new FakeKeystore();
    keystore = fake;
    variables.put("CACHETTE_PASSPHRASE", "café");
    bare("1".getBytes(UTF_8), "set", "a").ok();
    variables.put("CACHETTE_PASSPHRASE", "hunter2 ");
    bare("get", "a").fails(4, "Wrong secret", "ends with white space").hides("hunter2");
    variables.put("CACHETTE_PASSPHRASE", "hunter2\u00a0two");
    bare("get", "a").fails(4, "Wrong secret", "no-break space").hides("hunter2");
    Path saved =
        Files.write(
            folder.resolve("saved"), "\ufeffcafe\u0301\r\n".getBytes(StandardCharsets.UTF_16LE));
    assertEquals("1", bare("get", "a", "--passphrase-file", saved).ok());
    variables.remove("CACHETTE_PASSPHRASE");
    bare("get", "a").fails(4, "--passphrase-file");
    person = new ScriptedUser("café");
    assertEquals("1", bare("get", "a").ok());
    assertEquals(List.of("hidden Passphrase: "), person.prompts);
    assertEquals(0, fake.calls());
  }

  @Test
  void anEmptyOrMangledVariableIsAnError() {
    variables.put("CACHETTE_PASSPHRASE", "");
    bare("init").fails(2, "CACHETTE_PASSPHRASE is empty");
    variables.put("CACHETTE_PASSPHRASE", "caf\ufffd");
    bare("init").fails(2, "CACHETTE_PASSPHRASE", "UTF-8");
    variables.put("CACHETTE_VAULT", "");
    run("init").fails(2, "empty");
    assertFalse(Files.exists(vault));
  }

  @Test
  void theKeystoreComesBeforeAPrompt() {
    FakeKeystore fake = new FakeKeystore();
    keystore = fake;
    person = new ScriptedUser();
    bare("1".getBytes(UTF_8), "set", "a").ok();
    assertEquals("1", bare("get", "a").ok());
    fake.loseEntries();
    bare("set", "b").fails(4, "--recovery-file");
    assertEquals(0, fake.entryCount());
    assertEquals(List.of(), person.prompts);
  }

  @Test
  void withNoKeystoreANewPassphraseIsAskedTwice() {
    bare("init").fails(4, "no keystore", "--passphrase-file");
    person = new ScriptedUser("one", "two", "one", "one");
    bare("init").fails(2, "differ");
    assertFalse(Files.exists(vault));
    bare("init").fails(0, "unlocked by passphrase");
  }

  @Test
  void commandsThatRaceToCreateAllSucceed() {
    ExecutorService pool = Executors.newFixedThreadPool(4);
    List<CommandResult> results =
        IntStream.range(0, 4)
            .mapToObj(n -> CompletableFuture.supplyAsync(() -> pipe("x", "set", n), pool))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();
    pool.shutdown();
    results.forEach(CommandResult::ok);
    assertEquals(1, results.stream().filter(result -> result.err().contains("Created")).count());
    assertEquals("0\n1\n2\n3\n", run("list").ok());
  }
}
