package dev.cachette.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.testkit.ManualClock;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class VaultBeanTest extends ApplicationCase {
  private static final Item<String> TOKEN = Item.of("token", String.class);

  @Configuration(proxyBeanMethods = false)
  static class Customized {
    @Bean
    VaultBuilderCustomizer manualClock() {
      return builder -> builder.clock(new ManualClock());
    }
  }

  @Test
  void beanIsTheVaultOfThePropertiesAndClosesWithTheApplication() {
    ConfigurableApplicationContext context =
        start(
            List.of(Customized.class),
            "cachette.cache-size=1MB",
            "cachette.expect-id=" + vault.id());
    Vault bean = context.getBean(Vault.class);
    bean.namespace("a").set(TOKEN, "x", Duration.ofDays(1));
    assertEquals(
        Optional.of(Instant.parse("2030-01-02T00:00:00Z")),
        vault.namespace("a").getAll().expiry(TOKEN));
    assertTrue(bean.cache().isPresent());
    context.close();
    assertThrows(IllegalStateException.class, () -> bean.namespace("a"));
  }

  @Test
  void vaultIsCreatedInTheDataSourceOnlyWhenAsked() {
    String[] properties =
        with(
            database(""),
            "cachette.vault",
            "cachette.name=made",
            "cachette.key-file=" + folder.resolve("new.key"));
    assertThat(failure(properties))
        .contains("APPLICATION FAILED TO START", "There is no vault", "cachette.create=true");
    start(with(properties, "cachette.create=true"))
        .getBean(Vault.class)
        .namespace("app")
        .set(TOKEN, "x");
    assertEquals(
        "x",
        start(with(properties, "spring.config.import=cachette:app"))
            .getEnvironment()
            .getProperty("token"));
  }

  @Test
  void noKeyFileIsMadeBesideAVaultThatExists() {
    Path lost = folder.resolve("lost.key");
    assertThat(failure("cachette.create=true", "cachette.key-file=" + lost))
        .contains("does not exist");
    assertTrue(Files.notExists(lost));
  }

  @Test
  void onePropertyGivesATestAnEmptyVault() {
    Vault bean =
        start(
                "cachette.in-memory=true",
                "cachette.vault=postgresql://unused.invalid/app",
                "cachette.key-file",
                "spring.config.import=cachette:app")
            .getBean(Vault.class);
    assertEquals("memory", bean.backend().toString());
  }

  @Test
  void failuresAreExplainedAndShowNoPassword() throws IOException {
    assertThat(failure("cachette.key-file")).contains("Nothing says how to unlock");
    assertThat(failure("cachette.vault")).contains("no single DataSource");
    assertThat(failure("cachette.vault=postgres:/app:hunter2@db"))
        .contains("URL is not valid")
        .doesNotContain("hunter2");
    assertThat(failure("cachette.vault=redis://:hunter2@db.invalid"))
        .contains("dev.cachette:cachette-redis")
        .doesNotContain("hunter2");
    assertThat(
            failure(
                "cachette.key-file=" + Files.writeString(folder.resolve("other"), "ab".repeat(32))))
        .contains("leads to a secret of this vault")
        .doesNotContain("abab");
    assertThat(
            failure(
                "cachette.vault="
                    + PostgresServer.shared().url().replace(PostgresServer.PASSWORD, "hunter2"),
                "spring.config.import=cachette:app"))
        .contains("the server is up")
        .doesNotContain("hunter2");
  }

  @Test
  void healthAndMetersAreServed() throws Exception {
    ConfigurableApplicationContext context = start(List.of(OpenToAll.class), OpenToAll.ACTUATOR);
    assertThat(get(context, "/actuator/health/cachette")).contains("\"UP\"");
    assertThat(get(context, "/actuator/metrics/cachette.calls")).contains("\"commit\"");
    vault.keys().replaceAll(RecoveryKey.generate());
    assertThat(get(context, "/actuator/health/cachette"))
        .contains("\"DOWN\"", "SlotRevokedException");
  }

  @Test
  void propertiesAreDescribedForIdes() throws IOException {
    URL metadata =
        Collections.list(
                getClass()
                    .getClassLoader()
                    .getResources("META-INF/spring-configuration-metadata.json"))
            .stream()
            .filter(
                url ->
                    url.toString()
                        .contains(
                            VaultBuilderCustomizer.class
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .getPath()))
            .findAny()
            .orElseThrow();
    try (InputStream in = metadata.openStream()) {
      assertThat(new String(in.readAllBytes(), UTF_8))
          .contains(
              "cachette.key-file",
              "Key file that unlocks the vault.",
              "cachette.oauth2.abandon-after");
    }
  }
}
