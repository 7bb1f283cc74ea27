package dev.cachette.crypto.wire;

import dev.cachette.error.DamagedException;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Reads big-endian fields, and reports damage before taking memory for a false length. */
public final class WireReader {
  private final ByteBuffer buffer;
  private final String subject;

  /** Takes a subject for messages, such as "The vault's header". */
  public WireReader(byte[] bytes, String subject) {
    this.buffer = ByteBuffer.wrap(bytes);
    this.subject = subject;
  }

  public int u8() {
    return need(1).get() & 0xff;
  }

  public int u16() {
    return need(2).getShort() & 0xffff;
  }

  /** Reads 32 bits as they are. */
  public int bits32() {
    return need(4).getInt();
  }

  /** Reads a 32-bit count or number, whose top bit must be clear. */
  public int u31() {
    int value = bits32();
    check(value >= 0, "a number is out of range");
    return value;
  }

  public long i64() {
    return need(8).getLong();
  }

  public UUID id() {
    return new UUID(i64(), i64());
  }

  public byte[] bytes(int length) {
    need(length);
    byte[] bytes = new byte[length];
    buffer.get(bytes);
    return bytes;
  }

  public byte[] bytes16() {
    return bytes(u16());
  }

  public byte[] bytes32() {
    return bytes(u31());
  }

  /** Passes over what {@link #bytes32} would read, and returns no bytes. */
  public byte[] skip32() {
    int length = u31();
    need(length).position(buffer.position() + length);
    return new byte[0];
  }

  public String text16() {
    String text = Utf8.decode(bytes16());
    if (text == null) {
      throw damaged("a name is not UTF-8");
    }
    return text;
  }

  public int position() {
    return buffer.position();
  }

  public int remaining() {
    return buffer.remaining();
  }

  public void end() {
    check(!buffer.hasRemaining(), "it has bytes past its end");
  }

  public void check(boolean condition, String otherwise) {
    if (!condition) {
      throw damaged(otherwise);
    }
  }

  public DamagedException damaged(String reason) {
    return new DamagedException(subject + " is damaged: " + reason + ". Restore it from a backup.");
  }

  private ByteBuffer need(int length) {
    check(length <= buffer.remaining(), "it is cut short");
    return buffer;
  }
}
