package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.testkit.FaultyBackend;
import org.junit.jupiter.api.Test;

/** What the fuzz targets have found, each as the smallest case that shows it. */
class FuzzFindingsTest {
  private static final FormatVector KNOWN = FormatVector.in("walkthrough").get(0);

  /**
   * Only another implementation could seal such a record. Adding to it made one that nothing reads.
   */
  @Test
  void writeToARecordThatHoldsAnotherItemIsRefusedAndTheRecordKept() {
    FaultyBackend backend = FaultyBackend.over(PlantedBackends.header(KNOWN.bytes("header")));
    try (Vault vault = Vault.open(backend, RecoveryKey.parse(KNOWN.text("recoveryKey")))) {
      VaultContext context = VaultInternals.context(vault);
      RecordId id = context.scope(new ScopeLayout(ScopeKind.BUCKET, "auth")).id("");
      byte[] misplaced =
          context.records().header().keyring().seal(id.bytes(), KNOWN.bytes("plaintext"));
      PlantedBackends.put(backend, id, misplaced);
      assertThrows(
          DamagedException.class, () -> vault.bucket("auth").set(TextItems.item("added"), "value"));
      assertArrayEquals(misplaced, backend.records().get(1).bytes());
    }
  }
}
