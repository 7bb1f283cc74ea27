package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.NewerFormatException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What this version does with records and flags of a later one, as docs/format.md promises. */
class RoomToGrowTest {
  private static final Item<String> TOKEN = TextItems.item("token");

  private static FormatVector vector(String file, String name) {
    return FormatVector.in(file).stream()
        .filter(vector -> vector.text("name").equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static RecordId plant(Vault vault, ScopeKind kind, String plaintext) {
    VaultContext context = VaultInternals.context(vault);
    RecordId id = context.scope(new ScopeLayout(kind, "auth")).id(TOKEN.name());
    PlantedBackends.put(
        vault.backend(),
        id,
        context
            .records()
            .header()
            .keyring()
            .seal(id.bytes(), vector("plaintexts", plaintext).bytes("plaintext")));
    return id;
  }

  private static OpenedRecord read(Vault vault, RecordId id) {
    return VaultInternals.context(vault).records().read(id);
  }

  @Test
  void extensionsOfARecordAndItsEntryOutlastAnOverwrite() {
    try (Vault vault = Vault.inMemory()) {
      RecordId id = plant(vault, ScopeKind.NAMESPACE, "unknown extensions");
      List<String> before = extensions(read(vault, id).takeContent());
      vault.namespace("auth").set(TOKEN, "new");
      assertEquals(before, extensions(read(vault, id).takeContent()));
      assertTrue(before.stream().allMatch(bytes -> bytes.contains("later")));
    }
  }

  private static List<String> extensions(RecordContent content) {
    return Stream.of(content.extensions(), content.entries().get(TOKEN.name()).extensions())
        .map(
            extensions -> {
              WireWriter out = new WireWriter();
              extensions.write(out);
              return new String(out.finish(), StandardCharsets.ISO_8859_1);
            })
        .toList();
  }

  @Test
  void valueOfAnUnknownKindIsRefusedAloneAndKeptInItsBucket() {
    try (Vault vault = Vault.inMemory()) {
      plant(vault, ScopeKind.BUCKET, "an unknown value kind beside a known one");
      Storage bucket = vault.bucket("auth");
      assertEquals("abcd", bucket.update(TextItems.item("b"), old -> old.orElseThrow() + "d"));
      assertThrows(NewerFormatException.class, () -> bucket.get(TOKEN));
    }
  }

  @Test
  void recordOfAnUnknownKindIsUnlistedButRotatedVerifiedAndCopied() {
    RecoveryKey key = RecoveryKey.generate();
    Backend destination = Backend.memory();
    try (Vault vault = Vault.create(Backend.memory(), key)) {
      RecordId id = plant(vault, ScopeKind.RESERVED, "record kind 6");
      assertEquals(Set.of(), vault.namespaces());
      vault.maintenance().purge();
      vault.keys().rotate();
      assertEquals(List.of(), vault.maintenance().verify().damaged());
      vault.maintenance().copyTo(destination);
      try (Vault copy = Vault.open(destination, key)) {
        assertArrayEquals(
            vector("plaintexts", "record kind 6").bytes("plaintext"), read(copy, id).plaintext());
      }
    }
  }

  @Test
  void unknownWriteFlagAllowsReadingAndCopyingOnly() {
    FormatVector flagged = vector("headers", "an unknown write flag");
    try (Vault vault =
        Vault.open(PlantedBackends.header(flagged.bytes("header")), flagged.source())) {
      plant(vault, ScopeKind.NAMESPACE, "a namespace item");
      Storage auth = vault.namespace("auth");
      for (Executable write :
          List.<Executable>of(
              () -> auth.set(TOKEN, "new"),
              () -> auth.remove(TOKEN),
              auth::clear,
              vault.keys()::rotate,
              () -> vault.keys().add(RecoveryKey.generate()),
              vault.maintenance()::purge)) {
        assertThrows(NewerFormatException.class, write);
      }
      assertEquals(Optional.of("abc"), auth.get(TOKEN));
      assertEquals(1, vault.maintenance().verify().records());
      assertEquals(1, vault.maintenance().copyTo(Backend.memory()));
    }
  }
}
