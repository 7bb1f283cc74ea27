package dev.cachette.codec;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.record.EncodedValue;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One vault's JSON. Jackson is loaded on first use, so that a program of strings starts sooner. */
public final class JsonSupport {
  private final @Nullable ObjectMapper usersMapper;
  private final @Nullable ForeignMapper foreign;
  private final RoundTripChecker checker;
  private volatile @Nullable BoundedMapper boundedMapper;

  public JsonSupport(
      @Nullable ObjectMapper usersMapper,
      @Nullable ForeignMapper foreign,
      RoundTripChecker checker) {
    this.foreign = foreign;
    this.usersMapper = usersMapper;
    this.checker = checker;
  }

  RoundTripChecker checker() {
    return checker;
  }

  BoundedMapper boundedMapper() {
    BoundedMapper known = boundedMapper;
    if (known == null) {
      known = new BoundedMapper(usersMapper, foreign);
      boundedMapper = known;
    }
    return known;
  }

  /** Refuses anything but one well-formed JSON value within the limits. */
  public void check(byte[] bytes) {
    boundedMapper().tree(bytes);
  }

  /** Whether two values are the same but for the order of members and the layout of their JSON. */
  public boolean same(EncodedValue one, EncodedValue other) {
    return one.kind() == other.kind()
        && (Arrays.equals(one.bytes(), other.bytes())
            || (one.kind() == EncodedValue.JSON
                && boundedMapper().tree(one.bytes()).equals(boundedMapper().tree(other.bytes()))));
  }
}
