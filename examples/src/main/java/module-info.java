import org.jspecify.annotations.NullMarked;

/** A fleet of servers, to read and to run. */
@NullMarked
module dev.cachette.examples {
  requires dev.cachette.postgres;
  requires dev.cachette.redis;
  requires dev.cachette.sqlite;
  requires java.net.http;
  requires jdk.httpserver;

  opens dev.cachette.examples.server to
      com.fasterxml.jackson.databind;
}
