package dev.cachette.scope;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.error.DamagedException;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A record, parsed. It keeps no plaintext but the content's.
 *
 * @param content null if the record is absent or damaged
 */
record ParsedRecord(Batch.Check unchanged, @Nullable RecordContent content) {
  /** Takes a record of a scope, in which {@code ids} gives the id that each name belongs at. */
  static ParsedRecord of(OpenedRecord record, ScopeLayout layout, Function<String, RecordId> ids) {
    return of(record, layout, ids, false);
  }

  /** Does the same, and may leave out the value of a record that is to be replaced. */
  static ParsedRecord of(
      OpenedRecord record, ScopeLayout layout, Function<String, RecordId> ids, boolean replaced) {
    try {
      RecordContent content = record.takeContent(replaced);
      if (content != null
          && !(content.layout().equals(layout)
              && ids.apply(content.anyName()).equals(record.id()))) {
        content.release();
        content = null;
      }
      return new ParsedRecord(record.unchanged(), content);
    } catch (DamagedException e) {
      return new ParsedRecord(record.unchanged(), null);
    }
  }

  /**
   * Whether it fails authentication, or passes and then breaks the format or is at the wrong id.
   */
  boolean damaged() {
    return content == null && unchanged.version() != null;
  }
}
