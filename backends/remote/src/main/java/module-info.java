import org.jspecify.annotations.NullMarked;

/** What the server backends share. It has no public API. */
@NullMarked
module dev.cachette.remote {
  requires transitive dev.cachette;
  requires static transitive java.sql;

  exports dev.cachette.remote to
      dev.cachette.mysql,
      dev.cachette.postgres,
      dev.cachette.redis;
}
