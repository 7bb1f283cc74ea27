package dev.cachette.crypto.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.primitive.Wipe;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Writes what {@link WireReader} reads. It wipes each buffer that it outgrows. */
public final class WireWriter {
  private ByteBuffer buffer;

  public WireWriter() {
    this(128);
  }

  /** With the exact size, nothing is copied. */
  public WireWriter(int expectedSize) {
    buffer = ByteBuffer.allocate(expectedSize);
  }

  public WireWriter u8(int value) {
    room(1).put((byte) fitting(value, 0xff));
    return this;
  }

  public WireWriter u16(int value) {
    room(2).putShort((short) fitting(value, 0xffff));
    return this;
  }

  public WireWriter u32(int value) {
    room(4).putInt(value);
    return this;
  }

  public WireWriter i64(long value) {
    room(8).putLong(value);
    return this;
  }

  public WireWriter id(UUID id) {
    return i64(id.getMostSignificantBits()).i64(id.getLeastSignificantBits());
  }

  public WireWriter bytes(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  public WireWriter bytes16(byte[] bytes) {
    return u16(bytes.length).bytes(bytes);
  }

  public WireWriter bytes32(byte[] bytes) {
    return u32(bytes.length).bytes(bytes);
  }

  /** Takes well-formed text only. */
  public WireWriter text16(String text) {
    return bytes16(text.getBytes(UTF_8));
  }

  /** Writes a constant that tells one use of a key from another. */
  public WireWriter label(String label) {
    return bytes(label.getBytes(US_ASCII));
  }

  /** Adds zeros up to the given total size. */
  public WireWriter padTo(int size) {
    if (size < buffer.position()) {
      throw new IllegalArgumentException("Padding to " + size + " bytes would cut the content.");
    }
    room(size - buffer.position()).position(size);
    return this;
  }

  /** Returns what was written. The object must not be used again. */
  public byte[] finish() {
    if (buffer.hasRemaining()) {
      resize(buffer.position());
    }
    return buffer.array();
  }

  private ByteBuffer room(int length) {
    if (buffer.remaining() < length) {
      resize(Math.max(buffer.capacity() * 2, buffer.position() + length));
    }
    return buffer;
  }

  private void resize(int capacity) {
    byte[] old = buffer.array();
    buffer = ByteBuffer.allocate(capacity).put(old, 0, buffer.position());
    Wipe.bytes(old);
  }

  private static int fitting(int value, int most) {
    if (value < 0 || value > most) {
      throw new IllegalArgumentException(value + " does not fit its field.");
    }
    return value;
  }
}
