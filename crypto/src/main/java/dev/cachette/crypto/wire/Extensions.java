package dev.cachette.crypto.wire;

/** Tagged fields that later versions may add. They are checked for shape, and carried unchanged. */
public final class Extensions {
  public static final Extensions NONE = new Extensions(new byte[0]);

  private final byte[] encoded;

  private Extensions(byte[] encoded) {
    this.encoded = encoded;
  }

  public static Extensions read(WireReader in) {
    byte[] encoded = in.bytes32();
    if (encoded.length == 0) {
      return NONE;
    }
    WireReader fields = new WireReader(encoded, "An extension");
    while (fields.remaining() > 0) {
      fields.u16();
      fields.bytes32();
    }
    return new Extensions(encoded);
  }

  public void write(WireWriter out) {
    out.bytes32(encoded);
  }

  /** Returns how many bytes {@link #write} writes. */
  public int size() {
    return 4 + encoded.length;
  }
}
