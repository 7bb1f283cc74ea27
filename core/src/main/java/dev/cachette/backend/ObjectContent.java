package dev.cachette.backend;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All of a vault's records as one object, as docs/format.md lays it out. Immutable.
 *
 * @param revisions the random ids of the latest commits, newest first
 */
record ObjectContent(
    long generation, List<UUID> revisions, NavigableMap<RecordId, StoredRecord> records) {
  static final int LIMIT = 64 << 20;

  /** This many bytes from the start hold the newest revision. */
  static final int HEAD = 35;

  static final ObjectContent EMPTY =
      new ObjectContent(0, List.of(), Collections.emptyNavigableMap());
  private static final String MAGIC = "CACHFILE";
  private static final int REVISIONS = 64;
  private static final int INDEX_ENTRY = 60;

  static ObjectContent decode(byte[] bytes, Object place) {
    if (bytes.length == 0) {
      return EMPTY;
    }
    if (!new String(bytes, 0, Math.min(bytes.length, MAGIC.length()), US_ASCII).equals(MAGIC)
        || bytes.length > LIMIT) {
      throw new DamagedException(
          place
              + " is not a vault in one object, or is damaged. Check the place. A SQLite vault is named by its path alone.");
    }
    WireReader in = new WireReader(bytes, place.toString());
    in.bytes(MAGIC.length());
    int layout = in.u16();
    if (layout > 1) {
      throw new NewerFormatException(
          place
              + " has layout "
              + layout
              + ", and this Cachette reads layout 1. Upgrade Cachette.");
    }
    long generation = in.i64();
    List<UUID> revisions = Stream.generate(in::id).limit(in.u8()).toList();
    int count = in.u31();
    in.check(count <= in.remaining() / INDEX_ENTRY, "it is cut short");
    WireReader index = new WireReader(in.bytes(count * INDEX_ENTRY), place.toString());
    in.check(
        Arrays.equals(Sha256.of(bytes, in.position()), in.bytes(Sha256.LENGTH)),
        "its index fails its checksum");
    NavigableMap<RecordId, StoredRecord> records = new TreeMap<>();
    while (index.remaining() > 0) {
      RecordId id = RecordId.of(index.bytes(RecordId.LENGTH));
      UUID version = index.id();
      long hint = index.i64();
      in.check(
          records.put(id, new StoredRecord(id, version, in.bytes(index.u31()), hint)) == null,
          "two records share an id");
    }
    in.end();
    return new ObjectContent(generation, revisions, records);
  }

  byte[] encode() {
    int indexEnd = HEAD + 16 * (revisions.size() - 1) + 4 + INDEX_ENTRY * records.size();
    long size =
        indexEnd
            + Sha256.LENGTH
            + records.values().stream().mapToLong(record -> record.bytes().length).sum();
    if (size > LIMIT) {
      throw new LimitExceededException(
          "A vault in one object is limited to 64 MiB, so nothing was written. Remove something, or copy the vault to a database.");
    }
    WireWriter head =
        new WireWriter(indexEnd).label(MAGIC).u16(1).i64(generation).u8(revisions.size());
    revisions.forEach(head::id);
    head.u32(records.size());
    records
        .values()
        .forEach(
            record ->
                head.bytes(record.id().bytes())
                    .id(record.version())
                    .i64(record.expiryHint())
                    .u32(record.bytes().length));
    byte[] index = head.finish();
    WireWriter out = new WireWriter((int) size).bytes(index).bytes(Sha256.of(index, indexEnd));
    records.values().forEach(record -> out.bytes(record.bytes()));
    return out.finish();
  }

  ObjectContent after(Batch batch, UUID revision) {
    NavigableMap<RecordId, StoredRecord> next = new TreeMap<>(records);
    batch.puts().forEach(put -> next.put(put.id(), put));
    batch.deletes().forEach(next::remove);
    return new ObjectContent(
        generation + 1,
        Stream.concat(Stream.of(revision), revisions.stream()).limit(REVISIONS).toList(),
        next);
  }

  /** Whether it has moved on from an earlier state, and still lists every commit since. */
  boolean listsAllSince(ObjectContent earlier) {
    return generation > earlier.generation && generation - earlier.generation <= revisions.size();
  }

  Set<RecordId> differences(ObjectContent other) {
    return Stream.concat(records.keySet().stream(), other.records.keySet().stream())
        .filter(
            id ->
                !Objects.equals(
                    SortedRecords.version(records, id), SortedRecords.version(other.records, id)))
        .collect(Collectors.toSet());
  }
}
