package dev.cachette.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.jdbc.core.JdbcTemplate;

class ImportTest extends ApplicationCase {
  private static final String IMPORT = "spring.config.import=cachette:app";

  @ConfigurationProperties("mail")
  record Mail(
      String password,
      int port,
      boolean secure,
      List<String> hosts,
      Map<String, String> labels,
      String copy) {}

  @Configuration(proxyBeanMethods = false)
  @EnableConfigurationProperties(Mail.class)
  static class Injected {
    @Value("${mail.password}")
    String direct;

    @Value("<${mail.copy}>")
    String indirect;

    @Value("#{1 + 1}")
    int expression;
  }

  private void set(String name, String value) {
    vault.namespace("app").set(Item.of(name, String.class), value);
  }

  @Test
  void everyKindOfValueArrivesAsText() {
    Storage app = vault.namespace("app");
    set("MAIL_PASSWORD", "café");
    app.set(Item.of("mail.port", Integer.class), 25);
    app.set(
        Item.raw("mail"),
        StoredValue.ofJson(
            "{\"secure\": true, \"hosts\": [\"a,b\", \"c\"], \"labels\": {\"price\": 1.50, \"none\": null}}"));
    app.set(Item.of("timeout", Duration.class), Duration.ofSeconds(5));
    app.set(Item.of("binary", byte[].class), new byte[] {0, -1});
    app.set(Item.of("text", byte[].class), "plain".getBytes(UTF_8));
    ConfigurableApplicationContext context = start(List.of(Injected.class), IMPORT, "mail.copy=x");
    assertEquals(
        new Mail("café", 25, true, List.of("a,b", "c"), Map.of("price", "1.50", "none", ""), "x"),
        context.getBean(Mail.class));
    assertEquals(
        List.of("PT5S", "AP8=", "plain"),
        Stream.of("timeout", "binary", "text").map(context.getEnvironment()::getProperty).toList());
    assertThat(context.getEnvironment().getProperty("mail")).startsWith("{\"secure\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pa${ss}word",
        "${user.home}",
        "a${b",
        "\\${x:y}$\\",
        "$${a${b}}}",
        "#{7*7}",
        "x#{${a}",
        "C:\\a$b"
      })
  void secretStaysText(String secret) {
    set("mail.password", secret);
    ConfigurableApplicationContext context =
        start(List.of(Injected.class), IMPORT, "mail.copy=${mail.password}");
    Injected injected = context.getBean(Injected.class);
    Mail mail = context.getBean(Mail.class);
    assertEquals(
        List.of(secret, "<" + secret + ">", secret, secret, secret, secret, 2),
        List.of(
            injected.direct,
            injected.indirect,
            mail.password(),
            mail.copy(),
            context.getEnvironment().getProperty("mail.password"),
            context.getEnvironment().getProperty("mail.copy"),
            injected.expression));
  }

  @Test
  void onlyAbsenceIsOptional() throws IOException {
    String optional = "spring.config.import=optional:cachette:app";
    assertThat(failure(IMPORT)).contains("cachette:app", "does not exist");
    ConfigurableApplicationContext context = start(optional);
    set("late", "value");
    Await.until("it arrives", () -> "value".equals(context.getEnvironment().getProperty("late")));
    assertThat(
            failure(
                optional,
                "cachette.key-file=" + Files.writeString(folder.resolve("other"), "ab".repeat(32))))
        .contains("leads to a secret of this vault");
  }

  @Test
  void actuatorMasksTheValuesEvenWhenToldToShowAll() throws Exception {
    set("mail.password", "hunter2");
    ConfigurableApplicationContext context =
        start(
            List.of(OpenToAll.class, Injected.class),
            with(
                OpenToAll.ACTUATOR,
                IMPORT,
                "mail.copy=smtp://ann:${mail.password}@host",
                "mail.hosts=shown"));
    for (String path : List.of("env", "configprops")) {
      assertThat(get(context, "/actuator/" + path))
          .contains("shown", "******")
          .doesNotContain("hunter2");
    }
  }

  /** The manual's recipe. */
  @Configuration(proxyBeanMethods = false)
  static class Rotation {
    @Autowired HikariDataSource pool;
    @Autowired ConfigurableEnvironment environment;

    @EventListener(SecretsChangedEvent.class)
    void passwordChanged() {
      pool.getHikariConfigMXBean()
          .setPassword(environment.getProperty("spring.datasource.password"));
    }
  }

  @Test
  void rotatedPasswordReachesARunningPool() {
    PostgresServer.shared().sql("CREATE ROLE rotated LOGIN PASSWORD 'first'");
    set("db.password", "first");
    HikariDataSource pool =
        start(
                List.of(Rotation.class),
                with(
                    database(""),
                    IMPORT,
                    "spring.datasource.username=rotated",
                    "spring.datasource.password=${db.password}"))
            .getBean(HikariDataSource.class);
    int before = new JdbcTemplate(pool).queryForObject("SELECT pg_backend_pid()", Integer.class);
    PostgresServer.shared().sql("ALTER ROLE rotated PASSWORD 'second'");
    set("db.password", "second");
    Await.until("the pool has it", () -> "second".equals(pool.getPassword()));
    pool.getHikariPoolMXBean().softEvictConnections();
    assertNotEquals(
        before, new JdbcTemplate(pool).queryForObject("SELECT pg_backend_pid()", Integer.class));
  }
}
