package dev.cachette.record;

import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.Utf8;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import java.util.UUID;

/**
 * One item as stored. Times are milliseconds since 1970.
 *
 * @param keptUntil not before {@code expires}; later if a refresh needs the value past its use
 * @param writeId drawn for each write, and kept by re-sealing and migration
 */
public record Entry(
    String name,
    EncodedValue value,
    long written,
    long expires,
    long keptUntil,
    UUID writeId,
    Extensions extensions) {
  public static final long NEVER = StoredRecord.NEVER;

  private static final int FIXED = 2 + 1 + 4 + 3 * 8 + 16 + 4;

  public boolean liveAt(long now) {
    return now < expires;
  }

  public Entry withValue(EncodedValue next) {
    return new Entry(name, next, written, expires, keptUntil, writeId, extensions);
  }

  public Entry withKeptUntil(long time) {
    return new Entry(name, value, written, expires, Math.max(expires, time), writeId, extensions);
  }

  public Entry withExtensions(Extensions next) {
    return new Entry(name, value, written, expires, keptUntil, writeId, next);
  }

  /** Returns what quotas count: the bytes of the name and of the value. */
  public long weight() {
    return Utf8.length(name) + value.bytes().length;
  }

  long size() {
    return FIXED + weight() + extensions.size();
  }

  public void write(WireWriter out) {
    out.text16(name).u8(value.kind()).u32(value.schema()).bytes32(value.bytes());
    out.i64(written).i64(expires).i64(keptUntil).id(writeId);
    extensions.write(out);
  }

  public static Entry read(WireReader in, boolean withValue) {
    return new Entry(
        in.text16(),
        new EncodedValue(in.u8(), in.u31(), withValue ? in.bytes32() : in.skip32()),
        in.i64(),
        in.i64(),
        in.i64(),
        in.id(),
        Extensions.read(in));
  }

  @Override
  public String toString() {
    return "Entry";
  }
}
