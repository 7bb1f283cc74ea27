package dev.cachette.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.PostgresServer;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/**
 * Starts real applications on a vault in a temporary folder. These tests run on every version of
 * Boot.
 */
abstract class ApplicationCase {
  @TempDir Path folder;
  Vault vault;
  private final List<ConfigurableApplicationContext> running = new ArrayList<>();

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  static class Application {}

  @BeforeEach
  final void makeVault() {
    vault =
        Vault.create(
            Backend.at(folder.resolve("vault.db").toString()),
            KeyFile.generate(folder.resolve("key")));
  }

  @AfterEach
  final void stop() {
    running.forEach(ConfigurableApplicationContext::close);
    vault.close();
  }

  /** A later property overrides an earlier one, and one without a value is left out. */
  final ConfigurableApplicationContext start(List<Class<?>> sources, String... properties) {
    Map<String, Object> all =
        new HashMap<>(
            Map.of(
                "cachette.vault",
                folder.resolve("vault.db").toString(),
                "cachette.key-file",
                folder.resolve("key").toString(),
                "spring.main.web-application-type",
                "none",
                "spring.main.banner-mode",
                "off",
                "logging.level.root",
                "warn",
                "server.address",
                "127.0.0.1",
                "server.port",
                "0"));
    for (String property : properties) {
      String[] parts = property.split("=", 2);
      all.compute(parts[0], (name, old) -> parts.length == 1 ? null : parts[1]);
    }
    if (!all.containsKey("spring.datasource.url")) {
      all.put(
          "spring.autoconfigure.exclude",
          "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration,org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration");
    }
    ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Application.class)
            .sources(sources.toArray(Class<?>[]::new))
            .properties(all)
            .run();
    running.add(context);
    return context;
  }

  final ConfigurableApplicationContext start(String... properties) {
    return start(List.of(), properties);
  }

  /** Returns what a start that fails prints. */
  final String failure(String... properties) {
    PrintStream out = System.out;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      assertThrows(RuntimeException.class, () -> start(properties));
    } finally {
      System.setOut(out);
    }
    return printed.toString(UTF_8);
  }

  static String[] with(String[] some, String... more) {
    return Stream.concat(Stream.of(some), Stream.of(more)).toArray(String[]::new);
  }

  static String[] database(String options) {
    return new String[] {
      "spring.datasource.url=jdbc:postgresql://127.0.0.1:"
          + PostgresServer.shared().port()
          + "/postgres"
          + options,
      "spring.datasource.username=postgres",
      "spring.datasource.password=" + PostgresServer.PASSWORD
    };
  }

  @Configuration(proxyBeanMethods = false)
  static class OpenToAll {
    static final String[] ACTUATOR = {
      "spring.main.web-application-type=servlet",
      "management.endpoints.web.exposure.include=*",
      "management.endpoint.health.show-details=always",
      "management.endpoint.env.show-values=always",
      "management.endpoint.configprops.show-values=always"
    };

    @Bean
    SecurityFilterChain open(HttpSecurity http) throws Exception {
      return http.build();
    }
  }

  static String get(ConfigurableApplicationContext context, String path) throws Exception {
    URI uri =
        URI.create(
            "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString())
        .body();
  }
}
