package dev.cachette.scope;

import dev.cachette.record.Layout;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Background;
import dev.cachette.timing.VaultClock;
import java.time.Duration;

/** What everything in one open vault shares. */
public record Host(
    SealedRecords records,
    VaultClock clock,
    Duration timeout,
    Background background,
    Authorship authorship,
    Turns turns) {

  public Host(SealedRecords records, VaultClock clock, Duration timeout, Background background) {
    this(records, clock, timeout, background, new Authorship(), new Turns());
  }

  public void close() {
    try (records) {
      background.close();
    }
  }

  public StoredScope scope(Layout layout) {
    return new StoredScope(this, layout);
  }
}
