package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cachette.fixtures.PrivateKeyring;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistributionIT extends InstalledCase {
  @Test
  void importsAFileSavedByWindowsRunsAProgramWithItAndExportsTheSameValues() throws Exception {
    unpack(folder.resolve("my [odd] $apps"), folder.resolve("my bin"));
    Files.writeString(
        folder.resolve(".ENV.local"),
        "\ufeff# Saved by PowerShell\r\nGREETING=héllo ☃ $USER\r\nKEY=\"one\r\ntwo\"\r\n",
        StandardCharsets.UTF_16LE);
    CommandResult result =
        sh(
            """
            set -e
            export CACHETTE_PASSPHRASE=pässword PATH="$PWD/my bin:$PATH"
            cachette import .ENV.local
            cachette run -- sh -c 'printf "%s|" "$GREETING" "$KEY" "$1" "${CACHETTE_PASSPHRASE-none}" "${LC_ALL-none}"' - ü
            printf 'pässword\\r\\n' > pässphrase
            cachette export --format env --passphrase-file pässphrase
            """);
    assertEquals(
        "héllo ☃ $USER|one\ntwo|ü|none|none|GREETING='héllo ☃ $USER'\nKEY='one\ntwo'\n",
        result.ok());
    assertEquals(
        3, result.fails(0, "Created a vault", "keeps a $", "2 added").err().lines().count());
  }

  @Test
  void theZipHoldsTheSameFilesAndEveryLibraryHasItsLicenceListed() throws IOException {
    String licences = Files.readString(home.resolve("THIRD-PARTY.txt"));
    try (ZipFile zip = new ZipFile(archive("zip").toFile());
        Stream<Path> tree = Files.walk(home)) {
      List<Path> files = tree.filter(Files::isRegularFile).sorted().toList();
      assertEquals(
          files,
          zip.stream()
              .filter(entry -> !entry.isDirectory())
              .map(ZipEntry::getName)
              .map(home::resolveSibling)
              .sorted()
              .toList());
      assertTrue(files.contains(home.resolve("bin/cachette.cmd")));
      assertEquals(
          files.stream()
              .map(file -> file.getFileName().toString())
              .filter(name -> name.endsWith(".jar") && !name.startsWith("cachette-"))
              .map(name -> name.replaceFirst("-\\d.*", ""))
              .sorted()
              .toList(),
          licences
              .lines()
              .filter(line -> line.contains("  http"))
              .map(line -> line.split(" ", -1)[0])
              .toList());
    }
  }

  @Test
  void theLicenceTextsOfTheJarsAreUnpacked() throws IOException {
    Path texts = home.resolve("licences");
    assertTrue(
        Files.readString(texts.resolve("caffeine/META-INF/LICENSE")).contains("Apache License"));
    assertTrue(
        Files.readString(texts.resolve("bcprov-jdk18on/META-INF/LICENSE.md"))
            .contains("Bouncy Castle"));
    assertTrue(Files.readString(texts.resolve("jackson-core/META-INF/NOTICE")).contains("Jackson"));
  }

  @Test
  void bytesThatAreNotUtf8AreAnErrorAndNeverReplaced() throws Exception {
    store(Map.of());
    sh("c get \"$(printf 'caf\\351')\"").fails(2, "Argument 4", "UTF-8");
    sh("CACHETTE_PASSPHRASE=$(printf 'caf\\351') cachette init --vault other.db")
        .fails(2, "CACHETTE_PASSPHRASE");
  }

  @Test
  void aFullDiskIsAFailure() throws Exception {
    assumeTrue(Files.exists(Path.of("/dev/full")), "This test needs /dev/full.");
    store(Map.of("a", "1"));
    sh("c get a > /dev/full").fails(1, "No space left");
  }

  @Test
  void getLoadsOnlyWhatItNeedsAndTakesItFromTheCache() throws Exception {
    store(Map.of("é", "1"));
    assertEquals("1", sh("CACHETTE_JAVA_OPTS=-Xlog:class+load:file=loaded c get é").ok());
    String loaded = Files.readString(folder.resolve("loaded"));
    assertTrue(loaded.contains("org.bouncycastle.crypto.hpke.HPKE source: shared objects file"));
    for (String unused :
        List.of("jackson", "dbus", "postgresql", "jedis", "caffeine", "com.sun.jna")) {
      assertFalse(loaded.contains(unused), unused);
    }
  }

  @Test
  void aCacheThatOthersCanWriteIsNotUsedAndNoTemporaryFileIsLeft() throws Exception {
    store(Map.of("A", "1"));
    CommandResult result =
        sh(
            """
            mkdir -m 777 shared tmp
            export XDG_CACHE_HOME="$PWD/shared" CACHETTE_JAVA_OPTS=-Djava.io.tmpdir=tmp
            c run -- sh -c 'echo $A; find shared tmp -type f'
            """);
    assertEquals("1\n", result.ok());
    assertEquals("", result.err());
  }

  @Test
  void aRedisServerThatDoesNotPersistIsWarnedOfInOneLine() throws Exception {
    store(Map.of());
    try (Server redis = RedisServer.start("appendonly no")) {
      CommandResult result = sh("c copy " + redis.url()).fails(0, "appendonly yes", "Copied");
      assertEquals(2, result.err().lines().count());
    }
  }

  @Test
  void aVaultMadeUnderAKeyringReopensAndOutlivesItsEntry() throws Exception {
    try (PrivateKeyring keyring = PrivateKeyring.start()) {
      variables.putAll(keyring.environment());
      assertEquals(
          "1",
          sh("echo 1 | cachette set a && cachette slot add recovery spare && cachette get a")
              .fails(0, "secret-service")
              .out());
      assertEquals(1, keyring.entries().size());
      keyring.deleteEntries();
      sh("cachette get a").fails(4, "Key missing");
      assertEquals("1", sh("cachette get a --recovery-file spare").ok());
    }
  }

  @Test
  void anotherCollectorIsObeyedAndPassedOnAndAnEmptyCacheIsMended() throws Exception {
    store(Map.of("A", "1"));
    assertEquals(
        "-XX:+UseG1GC\n1\n",
        sh("""
    mkdir -m 700 own; export XDG_CACHE_HOME="$PWD/own" JAVA_TOOL_OPTIONS=-XX:+UseG1GC
    c run -- printenv JAVA_TOOL_OPTIONS
    rm -r own/cachette/*/*
    c list > /dev/null && find own -name classes.jsa | grep -c .
    """)
            .ok());
  }

  @ParameterizedTest
  @ValueSource(strings = {"c import big.env", "cat big.env | c import - --format env"})
  void importPastTheLimitIsRefusedInASmallHeap(String command) throws Exception {
    variables.put("CACHETTE_JAVA_OPTS", "-Xmx64m");
    sh("head -c 70000000 /dev/zero > big.env; " + command).fails(2, "64 MiB");
  }
}
