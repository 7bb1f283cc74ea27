package dev.cachette.maintenance;

import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.RecordContent;
import dev.cachette.scope.Scopes;
import dev.cachette.seal.OpenedRecord;
import org.jspecify.annotations.Nullable;

/** Tells a damaged record from a sound one, by all that can be checked without an item's type. */
public final class RecordInspector {
  private final Scopes scopes;

  public RecordInspector(Scopes scopes) {
    this.scopes = scopes;
  }

  /**
   * Whether a record does not authenticate, does not parse, or belongs at another id. The last two
   * take a faulty writer that had the keys. The plaintext is wiped.
   */
  public boolean findsDamage(OpenedRecord record) {
    try {
      inspect(record);
      return false;
    } catch (DamagedException e) {
      return true;
    } catch (NewerFormatException e) {
      // A kind of scope that later versions added.
      return false;
    }
  }

  /** Returns what a record of any scope holds, with its values wiped, or null if it is absent. */
  @Nullable RecordContent inspect(OpenedRecord record) {
    RecordContent content = record.takeContent();
    if (content != null) {
      content.release();
      if (!scopes.get(content.layout()).id(content.anyName()).equals(record.id())) {
        throw OpenedRecord.damage(record.id());
      }
    }
    return content;
  }
}
