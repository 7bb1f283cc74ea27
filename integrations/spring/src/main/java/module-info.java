import org.jspecify.annotations.NullMarked;

/** A vault, sealed properties and sealed OAuth 2 tokens for Spring Boot. */
@NullMarked
open module dev.cachette.spring {
  requires transitive dev.cachette;
  requires transitive java.sql;
  requires dev.cachette.micrometer;
  requires spring.beans;
  requires spring.boot;
  requires spring.boot.autoconfigure;
  requires spring.context;
  requires spring.core;
  requires static dev.cachette.keystore;
  requires static dev.cachette.mysql;
  requires static dev.cachette.postgres;
  requires static org.reactivestreams;
  requires static reactor.core;
  requires static spring.boot.actuator;
  requires static spring.boot.health;
  requires static spring.jdbc;
  requires static spring.security.core;
  requires static spring.security.oauth2.client;
  requires static spring.security.oauth2.core;
  requires static spring.tx;

  exports dev.cachette.spring;
}
