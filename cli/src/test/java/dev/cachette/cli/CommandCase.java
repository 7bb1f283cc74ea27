package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Vault;
import dev.cachette.cli.access.LazyKeystore;
import dev.cachette.cli.command.Dispatcher;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.TextOutput;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.sqlite.Sqlite;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in this JVM, on a scratch vault, with no terminal and no keystore unless given. */
abstract class CommandCase {
  @TempDir Path folder;
  Path vault;
  Path key;
  final Map<String, String> variables = new HashMap<>();
  ScriptedUser person;
  KeySource keystore;
  boolean streamsAreTerminals;

  @BeforeEach
  final void makeKey() {
    vault = folder.resolve("vault.db");
    key = folder.resolve("key");
    KeyFile.generate(key);
    variables.put("CACHETTE_VAULT", vault.toString());
  }

  /** Runs a command that unlocks with the key file, which is the quickest way. */
  final CommandResult run(Object... arguments) {
    return pipe("", arguments);
  }

  final CommandResult pipe(String input, Object... arguments) {
    return pipe(input.getBytes(UTF_8), arguments);
  }

  final CommandResult pipe(byte[] input, Object... arguments) {
    return bare(input, Stream.concat(Stream.of("--key-file", key), Stream.of(arguments)).toArray());
  }

  /** Runs a command with just these arguments. */
  final CommandResult bare(Object... arguments) {
    return bare(new byte[0], arguments);
  }

  final CommandResult bare(byte[] input, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exit = execute(new ByteArrayInputStream(input), out, err, arguments);
    return new CommandResult(exit, out.toByteArray(), err.toString(UTF_8));
  }

  final int execute(InputStream in, OutputStream out, OutputStream err, Object... arguments) {
    Shell shell =
        new Shell(
            variables,
            in,
            streamsAreTerminals,
            new TextOutput(out, streamsAreTerminals),
            new TextOutput(err, streamsAreTerminals),
            () -> Optional.ofNullable(person));
    LazyKeystore offered =
        new LazyKeystore() {
          @Override
          public KeySource source() {
            return keystore == null ? new AbsentKeystore() : keystore;
          }

          @Override
          public String check() {
            if (keystore == null) {
              throw AbsentKeystore.failure();
            }
            return "fake";
          }
        };
    return new Dispatcher(shell, offered).run(Stream.of(arguments).map(String::valueOf).toList());
  }

  final Vault library() {
    return Vault.openOrCreate(Sqlite.at(vault), KeyFile.at(key));
  }

  final Path file(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content);
  }

  /** Stores an item, then cuts its record short. */
  final void plantDamagedItem() throws SQLException {
    pipe("x".repeat(5000), "set", "doomed").ok();
    try (Connection db = DriverManager.getConnection("jdbc:sqlite:" + vault);
        Statement sql = db.createStatement()) {
      assertEquals(
          1,
          sql.executeUpdate(
              "UPDATE records SET bytes = substr(bytes, 1, 4000) WHERE length(bytes) > 5000"));
    }
  }

  static OutputStream fullDisk() {
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        throw new IOException("No space left on device");
      }
    };
  }

  private static final class AbsentKeystore implements KeySource {
    static KeystoreUnavailableException failure() {
      return new KeystoreUnavailableException("There is no keystore here.");
    }

    @Override
    public String kind() {
      return "absent";
    }

    @Override
    public Enrolment enrol(Binding slot) {
      throw failure();
    }

    @Override
    public byte[] recover(Binding slot, byte[] hint) {
      throw failure();
    }
  }
}
