package dev.cachette.codec;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.record.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One vault's JSON. Jackson is loaded on first use, so that a program of strings starts sooner. */
public final class Json {
  private final @Nullable ObjectMapper usersMapper;
  private final TypeCheck typeCheck;
  private volatile @Nullable Mapping mapping;

  public Json(@Nullable ObjectMapper usersMapper, TypeCheck typeCheck) {
    this.usersMapper = usersMapper;
    this.typeCheck = typeCheck;
  }

  TypeCheck typeCheck() {
    return typeCheck;
  }

  Mapping mapping() {
    Mapping known = mapping;
    if (known == null) {
      known = new Mapping(usersMapper);
      mapping = known;
    }
    return known;
  }

  /** Refuses anything but one well-formed JSON value within the limits. */
  public void check(byte[] bytes) {
    mapping().tree(bytes);
  }

  /** Whether two values are the same but for the order of members and the layout of their JSON. */
  public boolean same(Value one, Value other) {
    return one.kind() == other.kind()
        && (Arrays.equals(one.bytes(), other.bytes())
            || (one.kind() == Value.JSON
                && mapping().tree(one.bytes()).equals(mapping().tree(other.bytes()))));
  }
}
