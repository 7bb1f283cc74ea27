package dev.cachette.journeys;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Desktop;
import dev.cachette.fixtures.MySqlServer;
import dev.cachette.fixtures.PrivateKeyring;
import dev.cachette.fixtures.PrivateMount;
import dev.cachette.fixtures.Service;
import dev.cachette.fixtures.SoftHsm;
import dev.cachette.keystore.OsKeystore;
import dev.cachette.sqlite.Sqlite;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import software.amazon.awssdk.services.kms.KmsClient;
import software.amazon.awssdk.services.s3.S3Client;

/** S3 is SeaweedFS here, KMS is the emulator moto, and the token is SoftHSM. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class AnyBackendAnyKeyTest {
  private static final Item<String> TOKEN = Item.of("token", String.class);

  @TempDir Path folder;

  @EnableAutoConfiguration
  static class App {}

  private Cachette cachette() {
    return new Cachette(folder, Map.of());
  }

  @Test
  void vaultIsCopiedThroughFourBackendsAndOpensAtEachByThreeKeys() throws IOException {
    try (Service moto = Service.moto();
        Service s3 = Service.seaweed();
        Service transit = Service.vault()) {
      System.setProperty("aws.endpointUrl", moto.url().toString());
      try (S3Client client =
          S3Client.builder().endpointOverride(s3.url()).forcePathStyle(true).build()) {
        client.createBucket(request -> request.bucket("vaults"));
      }
      transit.call("POST", "/v1/transit/keys/app", "{}");
      List<String> keys;
      try (KmsClient kms = KmsClient.create()) {
        keys =
            List.of(
                "aws-kms://" + kms.createKey().keyMetadata().arn(),
                "hcvault://127.0.0.1:"
                    + transit.port()
                    + "/transit/keys/app?tls=false&token-file="
                    + Files.writeString(folder.resolve("token"), Service.TOKEN),
                SoftHsm.in(Path.of(System.getenv("SOFTHSM2_CONF")).getParent()).uri("app"));
      }
      List<String> stops =
          List.of(
              folder.resolve("vault.db").toString(),
              "file:" + folder.resolve("app.vault"),
              "s3://vaults/app?endpoint=" + s3.url(),
              MySqlServer.shared(true).newVaultUrl());
      Cachette base =
          cachette().with("AWS_ENDPOINT_URL", moto.url()).with("CACHETTE_KMS", keys.get(0));
      Cachette here = base.with("CACHETTE_VAULT", stops.get(0));
      here.run("init");
      keys.subList(1, 3).forEach(key -> here.run("slot", "add", "kms", key));
      here.pipe("{\"token\": \"名前\", \"url\": \"a=b\"}", "import", "--format", "json", "-");
      String whole = here.run("export", "--format", "json");
      assertTrue(whole.contains("名前"), whole);
      for (int stop = 0; stop < stops.size(); stop++) {
        if (stop > 0) {
          base.with("CACHETTE_VAULT", stops.get(stop - 1)).pipe(stops.get(stop), "copy", "-");
        }
        for (String key : keys) {
          assertEquals(
              whole,
              base.with("CACHETTE_VAULT", stops.get(stop))
                  .run("export", "--format", "json", "--kms", key));
          assertEquals("名前", throughTheStarter(stops.get(stop), key));
        }
      }
    } finally {
      System.clearProperty("aws.endpointUrl");
    }
  }

  private static String throughTheStarter(String address, String key) {
    try (ConfigurableApplicationContext app =
        new SpringApplicationBuilder(App.class)
            .bannerMode(Banner.Mode.OFF)
            .properties(
                Map.of(
                    "cachette.vault",
                    address,
                    "cachette.kms",
                    key,
                    "spring.config.import",
                    "cachette:default"))
            .run()) {
      assertEquals(
          Optional.of("a=b"),
          app.getBean(Vault.class).namespace("default").get(TOKEN.named("url")));
      return app.getEnvironment().getRequiredProperty("token");
    }
  }

  @Test
  void sqliteVaultWhoseNameStartsWithFileStillOpens() {
    try (Vault vault =
        Vault.create(
            Sqlite.at(folder.resolve("file:old.db")), KeyFile.generate(folder.resolve("key")))) {
      vault.namespace("default").set(TOKEN, "abc");
    }
    assertEquals(
        "abc", cachette().run("get", "token", "--vault", "file:old.db", "--key-file", "key"));
  }

  @Test
  void fileIsReadFromAReadOnlyMount() throws IOException {
    Path image = Files.createDirectory(folder.resolve("image"));
    Cachette app =
        cachette()
            .with("CACHETTE_VAULT", "file:" + image.resolve("app.vault"))
            .with("CACHETTE_KEY_FILE", "key");
    app.run("init");
    app.pipe("abc", "set", "token");
    Files.delete(image.resolve(".app.vault.lock"));
    List<String> mount =
        PrivateMount.launcher(
            "mount --bind \"$0\" \"$0\" && mount -o remount,bind,ro \"$0\"", image);
    ProcessBuilder get = app.command("get", "token");
    get.command().addAll(0, mount);
    ProcessBuilder remove = app.command("rm", "token");
    remove.command().addAll(0, mount);
    try (ChildProcess reader = ChildProcess.start(get);
        ChildProcess writer = ChildProcess.start(remove)) {
      assertEquals(List.of("abc"), reader.finish());
      assertTrue(writer.errors().contains("read-only"), writer::errors);
    }
  }

  /** Counts its own starts. */
  static final class DesktopApp {
    private DesktopApp() {}

    public static void main(String[] arguments) {
      try (Vault vault =
          Vault.openOrCreate(Backend.at(arguments[0]), OsKeystore.forApp("journey"))) {
        System.out.println(
            vault
                .namespace("app")
                .update(Item.of("starts", Integer.class), starts -> starts.orElse(0) + 1));
      }
    }
  }

  @Test
  void desktopAppOnAFileNeedsNoSqliteAndNoNativeCode() throws IOException {
    String withoutSqlite =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !entry.matches(".*(sqlite|/jna|argon2).*"))
            .collect(Collectors.joining(File.pathSeparator));
    try (PrivateKeyring keyring = PrivateKeyring.start();
        Desktop desktop = new Desktop(keyring.bus())) {
      for (String starts : List.of("1", "2")) {
        assertEquals(
            starts,
            desktop
                .output(
                    ChildProcess.command(
                            List.of("-cp", withoutSqlite),
                            DesktopApp.class,
                            "file:" + folder.resolve("app.vault"))
                        .toArray(String[]::new))
                .strip());
      }
    }
  }
}
