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
    try {
      RecordContent content = record.takeContent();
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
