import org.jspecify.annotations.NullMarked;

/** Encrypted, typed key-value storage. Start at {@link dev.cachette.Vault}. */
@NullMarked
module dev.cachette {
  requires transitive dev.cachette.crypto;
  requires transitive com.fasterxml.jackson.databind;
  requires com.fasterxml.jackson.datatype.jdk8;
  requires com.fasterxml.jackson.datatype.jsr310;
  requires com.github.benmanes.caffeine;

  exports dev.cachette;
  exports dev.cachette.backend;
  exports dev.cachette.leader;
  exports dev.cachette.live;
  exports dev.cachette.lock;
  exports dev.cachette.refresh;
  exports dev.cachette.sync;
  exports dev.cachette.timing to
      dev.cachette.sqlite,
      dev.cachette.remote,
      dev.cachette.mysql,
      dev.cachette.postgres,
      dev.cachette.redis;

  uses dev.cachette.backend.BackendProvider;
}
