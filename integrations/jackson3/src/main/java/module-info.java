import org.jspecify.annotations.NullMarked;

/** Jackson 3 mappers for a vault's JSON items. */
@NullMarked
module dev.cachette.jackson3 {
  requires transitive dev.cachette;
  requires transitive tools.jackson.databind;

  exports dev.cachette.jackson3;
}
