import org.jspecify.annotations.NullMarked;

/** The {@code cachette} command. It has no API. */
@NullMarked
module dev.cachette.cli {
  requires com.fasterxml.jackson.core;
  requires com.sun.jna;
  requires com.sun.jna.platform;
  requires dev.cachette;
  requires dev.cachette.keystore;
  requires dev.cachette.postgres;
  requires dev.cachette.redis;
  requires dev.cachette.sqlite;
  requires info.picocli;
  requires java.logging;
  requires org.xerial.sqlitejdbc;
  requires org.yaml.snakeyaml;

  opens dev.cachette.cli.access to
      info.picocli;
  opens dev.cachette.cli.command to
      info.picocli;
  opens dev.cachette.cli.launch to
      com.sun.jna;
  opens dev.cachette.cli.shell to
      com.sun.jna;
  opens dev.cachette.cli.startup to
      java.logging;
}
