import org.jspecify.annotations.NullMarked;

/** A vault's statistics as Micrometer meters. */
@NullMarked
module dev.cachette.micrometer {
  requires transitive dev.cachette;
  requires transitive micrometer.core;

  exports dev.cachette.micrometer;
}
