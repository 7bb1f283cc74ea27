package dev.cachette.care;

import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.Content;
import dev.cachette.scope.Host;
import dev.cachette.seal.Opened;
import org.jspecify.annotations.Nullable;

/** Tells a damaged record from a sound one, by all that can be checked without an item's type. */
public final class Inspection {
  private Inspection() {}

  /**
   * Whether a record does not authenticate, does not parse, or belongs at another id. The last two
   * take a faulty writer that had the keys. The plaintext is wiped.
   */
  public static boolean findsDamage(Host host, Opened record) {
    try {
      inspect(host, record);
      return false;
    } catch (DamagedException e) {
      return true;
    } catch (NewerFormatException e) {
      // A kind of scope that later versions added.
      return false;
    }
  }

  /** Returns what a record of any scope holds, with its values wiped, or null if it is absent. */
  static @Nullable Content inspect(Host host, Opened record) {
    Content content = record.takeContent();
    if (content != null) {
      content.release();
      if (!host.scope(content.layout()).id(content.anyName()).equals(record.id())) {
        throw Opened.damage(record.id());
      }
    }
    return content;
  }
}
