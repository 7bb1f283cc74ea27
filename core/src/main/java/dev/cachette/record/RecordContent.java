package dev.cachette.record;

import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.Utf8;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.LimitExceededException;
import java.util.LinkedHashMap;
import java.util.Map;

/** What one record holds, by entry name. */
public record RecordContent(ScopeLayout layout, Map<String, Entry> entries, Extensions extensions) {
  private static final int SMALLEST = 128;

  public static RecordContent empty(ScopeLayout layout) {
    return new RecordContent(layout, Map.of(), Extensions.NONE);
  }

  public static RecordContent decode(byte[] plaintext) {
    return decode(plaintext, false);
  }

  /** If the record is about to be replaced whole, its value is left out, which spares a copy. */
  public static RecordContent decode(byte[] plaintext, boolean replaced) {
    WireReader in = new WireReader(plaintext, "A record");
    ScopeLayout layout = new ScopeLayout(ScopeKind.of(in.u8()), in.text16());
    int count = in.u31();
    in.check(
        count == 1 || (count > 1 && layout.kind().oneRecord()),
        "its count of entries is impossible");
    Map<String, Entry> entries = new LinkedHashMap<>(2);
    for (int i = 0; i < count; i++) {
      Entry entry = Entry.read(in, !replaced || layout.kind().oneRecord());
      in.check(entries.put(entry.name(), entry) == null, "two entries share a name");
    }
    return new RecordContent(layout, entries, Extensions.read(in));
  }

  /** Returns the padded plaintext. */
  public byte[] encode() {

    long size = 1 + 2 + Utf8.length(layout.name()) + 4 + extensions.size();
    for (Entry entry : entries.values()) {
      size += entry.size();
    }
    if (size > Limits.CONTENT) {
      throw new LimitExceededException(
          "A bucket is limited to 16 MiB in all, so nothing was written. Move its large items to a namespace.");
    }
    int padded = padded((int) size);
    WireWriter out =
        new WireWriter(padded).u8(layout.kind().code()).text16(layout.name()).u32(entries.size());
    entries.values().forEach(entry -> entry.write(out));
    extensions.write(out);
    return out.padTo(padded).finish();
  }

  /** Padmé: rounds up so that a size shows O(log log size) bits, at a cost of at most 12%. */
  static int padded(int size) {
    if (size <= SMALLEST) {
      return SMALLEST;
    }
    int exponent = 31 - Integer.numberOfLeadingZeros(size);
    int kept = 32 - Integer.numberOfLeadingZeros(exponent);
    int mask = (1 << (exponent - kept)) - 1;
    return (size + mask) & ~mask;
  }

  /** Returns the name of one entry. Entries that share a record all give its id. */
  public String anyName() {
    return entries.keySet().iterator().next();
  }

  public long expiryHint() {
    long latest = Long.MIN_VALUE;
    for (Entry entry : entries.values()) {
      latest = Math.max(latest, entry.keptUntil());
    }
    return latest;
  }

  /** Wipes the values that are not shared. */
  public void release() {
    entries.values().forEach(entry -> entry.value().release());
  }

  @Override
  public String toString() {
    return "Content";
  }
}
