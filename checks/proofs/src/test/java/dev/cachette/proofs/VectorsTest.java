package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.argon2.Argon2id;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Hmac;
import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.testkit.FaultyBackend;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

/** Every published vector gives its outcome. */
class VectorsTest {
  private static final Map<String, Class<? extends CachetteException>> REFUSALS =
      Map.of(
          "damaged", DamagedException.class,
          "wrong-secret", WrongSecretException.class,
          "newer-format", NewerFormatException.class,
          "slot-revoked", SlotRevokedException.class,
          "invalid", InvalidValueException.class);

  @TempDir Path folder;

  private interface Subject<T> {
    T of(FormatVector vector) throws Exception;
  }

  /** A refusal must come from the subject; the results are compared only for "ok". */
  private static <T> Stream<DynamicTest> each(
      String file, Subject<T> subject, BiConsumer<FormatVector, T> results) {
    ThrowingConsumer<FormatVector> test =
        vector -> {
          if (vector.text("outcome").equals("ok")) {
            results.accept(vector, subject.of(vector));
          } else {
            assertThrows(
                REFUSALS.get(vector.text("outcome")), () -> subject.of(vector), vector::toString);
          }
        };
    return DynamicTest.stream(FormatVector.in(file).stream(), FormatVector::toString, test);
  }

  @TestFactory
  Stream<DynamicTest> walkthrough() {
    return each(
        "walkthrough",
        vector -> {
          Backend backend = PlantedBackends.header(vector.bytes("header"));
          PlantedBackends.put(
              backend, RecordId.of(vector.bytes("recordId")), vector.bytes("envelope"));
          try (Vault vault = Vault.open(backend, RecoveryKey.parse(vector.text("recoveryKey")))) {
            return vault
                .namespace(vector.text("namespace"))
                .get(Item.of(vector.text("item"), String.class));
          }
        },
        (vector, value) -> {
          assertEquals(Optional.of(vector.text("value")), value);
          assertKeysOnTheWay(vector);
        });
  }

  private static void assertKeysOnTheWay(FormatVector vector) {
    Header header = Keyring.peek(vector.bytes("header"));
    assertArrayEquals(
        vector.bytes("seed"),
        Argon2id.derive(vector.bytes("secret"), header.slots().get(0).salt(), 8, 1, 1));
    WireWriter slot =
        new WireWriter()
            .label("cachette/1 slot")
            .id(header.vaultId())
            .bytes(HexFormat.of().parseHex(header.slots().get(0).id()));
    assertArrayEquals(
        new WireWriter()
            .bytes(vector.bytes("check"))
            .bytes(vector.bytes("keyPairSeed"))
            .bytes(vector.bytes("psk"))
            .finish(),
        Hkdf.derive(vector.bytes("seed"), new byte[0], slot.finish(), 96));
    assertArrayEquals(vector.bytes("publicKey"), new Hpke().publicKey(vector.bytes("keyPairSeed")));
    WireWriter data = new WireWriter().label("cachette/1 data").id(header.vaultId()).u32(1);
    assertArrayEquals(
        vector.bytes("dataKey"),
        Hkdf.derive(
            vector.bytes("epochKey"),
            Arrays.copyOfRange(vector.bytes("envelope"), 5, 29),
            data.finish(),
            32));
  }

  @TestFactory
  Stream<DynamicTest> secrets() {
    return each(
        "secrets",
        vector -> {
          KeySource source = secretSource(vector);
          return Map.entry(
              source,
              source.recover(new KeySource.Binding(new UUID(0, 0), "0".repeat(16)), new byte[0]));
        },
        (vector, read) -> {
          assertArrayEquals(vector.bytes("secret"), read.getValue());
          if (read.getKey() instanceof RecoveryKey key) {
            assertEquals(vector.text("printed"), new String(key.revealSecret()));
          }
        });
  }

  private KeySource secretSource(FormatVector vector) throws IOException {
    boolean recovery = vector.text("kind").equals("recovery");
    if (vector.json().has("text")) {
      return recovery
          ? RecoveryKey.parse(vector.text("text"))
          : Passphrase.of(vector.text("text").toCharArray());
    }
    Path file = Files.write(folder.resolve("secret"), vector.bytes("file"));
    if (vector.text("kind").equals("key-file")) {
      return KeyFile.at(file);
    }
    return recovery ? RecoveryKey.fromFile(file) : Passphrase.fromFile(file);
  }

  @TestFactory
  Stream<DynamicTest> headers() {
    return each(
        "headers",
        vector -> Vault.open(PlantedBackends.header(vector.bytes("header")), vector.source()),
        (vector, vault) -> {
          try (vault;
              Keyring keyring = vector.unlock();
              Hmac names = new Hmac(vector.bytes("nameKey"))) {
            assertEquals(vector.text("vaultId"), hex(vault.id()));
            assertEquals(vector.number("generation"), keyring.header().generation());
            assertEquals(vector.number("epoch"), vault.keys().epoch());
            assertEquals(vector.number("oldestEpoch"), keyring.oldestEpoch());
            assertEquals(vector.text("slotId"), vault.keys().openedBy().orElseThrow().id());
            assertArrayEquals(names.of(new byte[1]), keyring.blind(new byte[1]));
            if (vector.text("writable").equals("true")) {
              vault.keys().rotate();
            } else {
              assertThrows(NewerFormatException.class, vault.keys()::rotate);
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> succession() {
    return each(
        "succession",
        vector -> {
          try (Keyring keyring = vector.unlock()) {
            keyring.follow(vector.bytes("next"));
            return keyring.header().generation();
          }
        },
        (vector, generation) ->
            assertEquals(Keyring.peek(vector.bytes("next")).generation(), generation));
  }

  @TestFactory
  Stream<DynamicTest> ids() {
    return each(
        "ids",
        vector -> {
          ScopeLayout layout =
              new ScopeLayout(kind(vector.number("scopeKind")), vector.text("scope"));
          return inVault(
              vector,
              PlantedBackends.header(vector.bytes("header")),
              context -> context.scope(layout).id(vector.text("entry")));
        },
        (vector, id) -> assertEquals(vector.text("recordId"), id.toString()));
  }

  @TestFactory
  Stream<DynamicTest> envelopes() {
    return each(
        "envelopes",
        vector -> {
          Backend backend = PlantedBackends.header(vector.bytes("header"));
          RecordId id = RecordId.of(vector.bytes("recordId"));
          PlantedBackends.put(backend, id, vector.bytes("envelope"));
          OpenedRecord record = inVault(vector, backend, context -> context.records().read(id));
          if (record.damaged()) {
            throw OpenedRecord.damage(id);
          }
          return record.plaintext();
        },
        (vector, plaintext) -> assertArrayEquals(vector.bytes("plaintext"), plaintext));
  }

  @TestFactory
  Stream<DynamicTest> plaintexts() {
    return each(
        "plaintexts",
        vector -> RecordContent.decode(vector.bytes("plaintext")),
        (vector, content) -> {
          assertEquals(
              new ScopeLayout(kind(vector.number("scopeKind")), vector.text("scope")),
              content.layout());
          assertEquals(
              vector
                  .json()
                  .required("entries")
                  .valueStream()
                  .map(
                      entry ->
                          entry
                              .propertyStream()
                              .collect(
                                  Collectors.toMap(
                                      Map.Entry::getKey, field -> field.getValue().asText())))
                  .toList(),
              content.entries().values().stream().map(VectorsTest::fields).toList());
          assertEquals(vector.number("expiryHint"), content.expiryHint());
          assertArrayEquals(
              vector.bytes(vector.json().has("rewritten") ? "rewritten" : "plaintext"),
              content.encode());
        });
  }

  @TestFactory
  Stream<DynamicTest> values() {
    return each(
        "values",
        vector -> {
          Backend backend = Backend.memory();
          try (Vault vault = Vault.create(backend, RecoveryKey.generate())) {
            VaultContext context = VaultInternals.context(vault);
            ScopeLayout layout = RecordContent.decode(vector.bytes("plaintext")).layout();
            RecordId id = context.scope(layout).id("");
            PlantedBackends.put(
                backend,
                id,
                context.records().header().keyring().seal(id.bytes(), vector.bytes("plaintext")));
            return vault.bucket(layout.name()).get(Item.raw(vector.text("entry"))).orElseThrow();
          }
        },
        (vector, value) -> assertArrayEquals(vector.bytes("value"), value.bytes()));
  }

  @TestFactory
  Stream<DynamicTest> objects() {
    return each(
        "objects",
        vector ->
            FaultyBackend.over(
                    Backend.file(Files.write(folder.resolve("object"), vector.bytes("object"))))
                .records(),
        (vector, records) ->
            assertEquals(
                vector
                    .json()
                    .required("records")
                    .valueStream()
                    .map(
                        record ->
                            Stream.of("id", "version", "expiryHint", "bytes")
                                .map(field -> record.required(field).asText())
                                .toList())
                    .toList(),
                records.stream()
                    .map(
                        record ->
                            List.of(
                                record.id().toString(),
                                hex(record.version()),
                                "" + record.expiryHint(),
                                HexFormat.of().formatHex(record.bytes())))
                    .toList()));
  }

  @TestFactory
  Stream<DynamicTest> padding() {
    int aroundTheValue = 66;
    return each(
        "padding",
        vector -> {
          EncodedValue value =
              new EncodedValue(
                  EncodedValue.BYTES, 1, new byte[(int) vector.number("size") - aroundTheValue]);
          Entry entry = new Entry("", value, 0, 0, 0, new UUID(0, 0), Extensions.NONE);
          return new RecordContent(
                  new ScopeLayout(ScopeKind.NAMESPACE, ""), Map.of("", entry), Extensions.NONE)
              .encode()
              .length;
        },
        (vector, size) -> assertEquals(vector.number("padded"), (long) size));
  }

  private static <T> T inVault(
      FormatVector vector, Backend backend, Function<VaultContext, T> action) {
    try (Vault vault = Vault.open(backend, vector.source())) {
      return action.apply(VaultInternals.context(vault));
    }
  }

  private static ScopeKind kind(long code) {
    return Arrays.stream(ScopeKind.values())
        .filter(kind -> kind.code() == code)
        .findFirst()
        .orElseThrow();
  }

  private static Map<String, String> fields(Entry entry) {
    return Map.of(
        "name", entry.name(),
        "valueKind", String.valueOf(entry.value().kind()),
        "schemaVersion", String.valueOf(entry.value().schema()),
        "value", HexFormat.of().formatHex(entry.value().bytes()),
        "written", String.valueOf(entry.written()),
        "expires", String.valueOf(entry.expires()),
        "keptUntil", String.valueOf(entry.keptUntil()),
        "writeId", hex(entry.writeId()));
  }

  private static String hex(UUID id) {
    return id.toString().replace("-", "");
  }
}
