package dev.cachette.redis;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.WireFormat;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.util.JedisClusterCRC16;

/** One vault's three keys, and the requests that read and write them. */
final class RedisRecords {
  static final int PURGE_PAGE = 500;

  /** A larger commit is announced as "anything may have changed". */
  private static final int MOST_ANNOUNCED = 512;

  private static final int PREFIX = 24;
  private static final byte[] LAYOUT = ascii("layout");
  private static final byte[] LAYOUT_KNOWN = ascii(1);

  private final List<byte[]> keys;
  private final byte[] channel;
  private final String place;

  RedisRecords(String vault, String place) {
    String prefix = "cachette:{" + vault + "}:";
    keys = List.of(ascii(prefix + "records"), ascii(prefix + "ids"), ascii(prefix + "expiry"));
    channel = ascii(prefix + "changes");
    this.place = place;
  }

  int slot() {
    return JedisClusterCRC16.getSlot(keys.get(0));
  }

  byte[] channel() {
    return channel;
  }

  List<StoredRecord> read(RedisConnection connection, List<RecordId> ids) {
    List<?> values = fields(connection, 'r', ids);
    List<StoredRecord> found = new ArrayList<>(ids.size());
    for (int i = 0; i < ids.size(); i++) {
      if (values.get(i) instanceof byte[] value) {
        found.add(unpack(ids.get(i), value));
      }
    }
    return found;
  }

  boolean hasHeader(RedisConnection connection) {
    return fields(connection, 'v', List.of(RecordId.FIRST)).get(0) != null;
  }

  boolean hold(RedisConnection connection, List<Batch.Check> checks) {
    List<?> versions = fields(connection, 'v', checks.stream().map(Batch.Check::id).toList());
    return IntStream.range(0, checks.size())
        .allMatch(
            i ->
                Arrays.equals(
                    versions.get(i) instanceof byte[] version ? version : new byte[0],
                    WireFormat.version(checks.get(i).version())));
  }

  private List<?> fields(RedisConnection connection, char kind, List<RecordId> ids) {
    CommandArguments command = new CommandArguments(Command.HMGET).add(keys.get(0)).add(LAYOUT);
    for (RecordId id : ids) {
      command.add(
          ByteBuffer.allocate(1 + RecordId.LENGTH).put((byte) kind).put(id.bytes()).array());
    }
    List<?> values = (List<?>) connection.ask(command);
    if (values.get(0) instanceof byte[] layout && !Arrays.equals(layout, LAYOUT_KNOWN)) {
      throw RedisErrors.newer(place);
    }
    return values.subList(1, values.size());
  }

  List<StoredRecord> scan(RedisConnection connection, RecordId first, RecordId last, int limit) {
    List<?> pairs =
        (List<?>)
            connection.run(
                LuaScript.SCAN, keys, List.of(first.bytes(), last.bytes(), ascii(limit)));
    List<StoredRecord> page = new ArrayList<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      if (!(pairs.get(i) instanceof byte[] id) || id.length != RecordId.LENGTH) {
        throw RedisErrors.damaged(place);
      }
      page.add(unpack(RecordId.of(id), (byte[]) pairs.get(i + 1)));
    }
    return page;
  }

  boolean commit(RedisConnection connection, Batch batch) {
    List<byte[]> arguments = new ArrayList<>();
    Collections.addAll(
        arguments,
        channel,
        WireFormat.notice(batch.written(), MOST_ANNOUNCED),
        ascii(batch.checks().size()),
        ascii(batch.puts().size()));
    for (Batch.Check check : batch.checks()) {
      Collections.addAll(arguments, check.id().bytes(), WireFormat.version(check.version()));
    }
    for (StoredRecord put : batch.puts()) {
      byte[] version = WireFormat.version(put.version());
      long hint = put.expiryHint();
      Collections.addAll(
          arguments,
          put.id().bytes(),
          version,
          ascii(hint == StoredRecord.NEVER ? "" : hint),
          ByteBuffer.allocate(PREFIX + put.bytes().length)
              .put(version)
              .putLong(hint)
              .put(put.bytes())
              .array());
    }
    batch.deletes().forEach(id -> arguments.add(id.bytes()));
    return (Long) connection.run(LuaScript.COMMIT, keys, arguments) == 1;
  }

  long deleteSomeDue(RedisConnection connection, long cutoff) {
    return (Long) connection.run(LuaScript.PURGE, keys, List.of(ascii(cutoff), ascii(PURGE_PAGE)));
  }

  private StoredRecord unpack(RecordId id, byte[] value) {
    if (value.length < PREFIX) {
      throw RedisErrors.damaged(place);
    }
    ByteBuffer prefix = ByteBuffer.wrap(value);
    return new StoredRecord(
        id,
        new UUID(prefix.getLong(), prefix.getLong()),
        Arrays.copyOfRange(value, PREFIX, value.length),
        prefix.getLong());
  }

  private static byte[] ascii(Object value) {
    return value.toString().getBytes(StandardCharsets.US_ASCII);
  }
}
