package dev.cachette.keystore;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PrivateBus;
import dev.cachette.fixtures.PrivateKeyring;
import dev.cachette.keystore.linux.ScriptedService;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class LoggingTest {
  private static final String LEVEL = "-Dorg.slf4j.simpleLogger.defaultLogLevel=";

  /** Enrols and recovers, then prints the secret or the failure as its last line. */
  static final class App {
    private App() {}

    public static void main(String[] arguments) {
      OsKeystore keystore = OsKeystore.forApp("mail").withTimeout(Duration.ofMinutes(1));
      Binding slot = new Binding(UUID.randomUUID(), "0123456789abcdef");
      try {
        byte[] secret = keystore.recover(slot, keystore.enrol(slot).hint());
        System.out.println(HexFormat.of().formatHex(secret));
      } catch (KeystoreUnavailableException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  /** Returns both outputs. With no options there is no SLF4J provider, as in most apps. */
  private static String run(PrivateBus bus, String... options) {
    List<String> command = ChildProcess.command(List.of(options), App.class);
    if (options.length == 0) {
      command.replaceAll(word -> word.replaceAll(":[^:]*slf4j-simple[^:]*", ""));
    }
    try (ChildProcess app =
        ChildProcess.start(bus.command().command(command).redirectErrorStream(true))) {
      return String.join("\n", app.finish());
    }
  }

  @Test
  void withNoProviderOrAtInfo_nothingIsLogged_andTheJvmExits() throws Exception {
    try (PrivateKeyring keyring = PrivateKeyring.start()) {
      for (String output : List.of(run(keyring.bus()), run(keyring.bus(), LEVEL + "info"))) {
        assertTrue(output.matches("[0-9a-f]{64}"), output);
      }
    }
  }

  @Test
  void runtimeThatLacksAModule_isToldWhich() throws Exception {
    try (PrivateKeyring keyring = PrivateKeyring.start()) {
      String output = run(keyring.bus(), "--limit-modules=java.base,java.logging,java.xml,jdk.net");
      assertTrue(
          output.contains("lacks the module jdk.security.auth") && !output.contains("jna.tmpdir"),
          output);
    }
  }

  @Test
  void atTrace_messagesAreLoggedButNotTheSecret() throws Exception {
    try (PrivateKeyring keyring = PrivateKeyring.start()) {
      String output = run(keyring.bus(), LEVEL + "trace");
      String log = output.substring(0, output.lastIndexOf('\n')).replaceAll("[ ,]", "");
      String secret = output.substring(output.lastIndexOf('\n') + 1);
      byte[] start = secret.substring(0, 8).getBytes(US_ASCII);

      assertTrue(secret.matches("[0-9a-f]{64}"), secret);
      assertTrue(log.contains("GetSecret"));
      assertFalse(log.contains(secret.substring(0, 16)));
      assertFalse(log.contains(HexFormat.of().formatHex(start)));
      assertFalse(log.contains(Arrays.toString(start).replaceAll("\\D", "")));
    }
  }

  @Test
  void atDebug_aServiceThatCannotEncryptIsSentNoSecret() throws Exception {
    try (PrivateBus bus = new PrivateBus();
        ScriptedService service = new ScriptedService(bus)) {
      service.algorithms = Set.of("plain");

      assertTrue(run(bus, LEVEL + "debug").contains("debug logging would record them"));
      assertEquals(List.of("OpenSession"), service.calls);
    }
  }
}
