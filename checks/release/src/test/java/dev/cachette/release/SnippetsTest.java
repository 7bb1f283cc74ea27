package dev.cachette.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles every Java block of the manual, with the usual imports and a few ready variables. */
class SnippetsTest {
  private static final Pattern BLOCK =
      Pattern.compile("^ *```java\\R(.*?)^ *```", Pattern.DOTALL | Pattern.MULTILINE);
  private static final Pattern MEMBER =
      Pattern.compile("^static [^;]*;.*$|^record .*\\{}$", Pattern.MULTILINE);
  private static final String IMPORTS =
      Stream.of(
                  "dev.cachette",
                  "dev.cachette.aws",
                  "dev.cachette.backend",
                  "dev.cachette.hashicorp",
                  "dev.cachette.mysql",
                  "dev.cachette.pkcs11",
                  "dev.cachette.sync",
                  "java.io",
                  "java.net",
                  "java.net.http",
                  "dev.cachette.crypto",
                  "dev.cachette.error",
                  "dev.cachette.google",
                  "dev.cachette.jackson3",
                  "dev.cachette.javafx",
                  "dev.cachette.micrometer",
                  "dev.cachette.msal",
                  "dev.cachette.spring",
                  "dev.cachette.keystore",
                  "dev.cachette.leader",
                  "dev.cachette.live",
                  "dev.cachette.lock",
                  "dev.cachette.postgres",
                  "dev.cachette.redis",
                  "dev.cachette.refresh",
                  "dev.cachette.sqlite",
                  "dev.cachette.testkit",
                  "java.nio",
                  "java.nio.charset",
                  "java.nio.file",
                  "java.security",
                  "java.time",
                  "java.util",
                  "java.util.concurrent",
                  "java.util.function",
                  "javafx.scene.control",
                  "javax.crypto",
                  "javax.crypto.spec",
                  "javax.sql",
                  "org.junit.jupiter.api",
                  "redis.clients.jedis",
                  "static org.junit.jupiter.api.Assertions")
              .map(name -> "import " + name + ".*;")
              .collect(Collectors.joining())
          + Stream.of(
                  "com.google.api.client.util.store.DataStoreFactory",
                  "com.google.auth.oauth2.TokenStore",
                  "com.fasterxml.jackson.databind.JsonNode",
                  "com.fasterxml.jackson.databind.ObjectMapper",
                  "com.google.crypto.tink.Aead",
                  "software.amazon.awssdk.services.kms.KmsClient",
                  "software.amazon.awssdk.services.s3.S3Client",
                  "software.amazon.awssdk.services.secretsmanager.SecretsManagerClient",
                  "software.amazon.awssdk.services.secretsmanager.model.ResourceNotFoundException",
                  "com.microsoft.aad.msal4j.PublicClientApplication",
                  "com.zaxxer.hikari.HikariDataSource",
                  "io.micrometer.core.instrument.Metrics",
                  "org.springframework.beans.factory.annotation.Autowired",
                  "org.springframework.boot.ApplicationRunner",
                  "org.springframework.context.annotation.Bean",
                  "org.springframework.context.event.EventListener",
                  "org.springframework.core.env.Environment",
                  "tools.jackson.databind.json.JsonMapper")
              .map(name -> "import " + name + ";")
              .collect(Collectors.joining());
  private static final String GIVEN =
      """
    class Given {
      static final Item<String> TOKEN = null;
      Vault vault; Storage storage; Backend backend; KeySource keys; Path path; char[] chars;
      DataSource dataSource; Executor executor;
      record Tokens(String access, String refresh, Duration lifetime) {}
      interface Issuer { Tokens signIn(); Tokens refresh(String token) throws Exception; }
      Issuer issuer;
    }
    """;

  @TempDir Path classes;

  @Test
  void everySnippetCompiles() throws IOException {
    List<JavaFileObject> sources = new ArrayList<>();
    for (Path page : Project.pages()) {
      BLOCK
          .matcher(Files.readString(page))
          .results()
          .forEach(
              block ->
                  sources.add(
                      source(page.getFileName().toString(), sources.size(), block.group(1))));
    }
    assertTrue(sources.size() > 20, "The snippets were not found.");
    assertEquals("", errors(sources));
  }

  @Test
  void brokenSnippetIsCaught() {
    assertTrue(errors(List.of(source("page.md", 0, "storage.put(TOKEN);"))).contains("page.md"));
  }

  private static JavaFileObject source(String page, int number, String code) {
    String members =
        MEMBER
            .matcher(code)
            .results()
            .map(found -> found.group() + "\n")
            .collect(Collectors.joining());
    String body =
        Pattern.compile("^(public |final )*class ", Pattern.MULTILINE).matcher(code).find()
            ? code.replaceAll("(?m)^public ", "")
            : "class Snippet extends Given {"
                + members
                + "void run() throws Exception {"
                + MEMBER.matcher(code).replaceAll("")
                + "}}";
    return new SimpleJavaFileObject(
        URI.create("snippet:///" + page + "/" + number + ".java"), JavaFileObject.Kind.SOURCE) {
      @Override
      public String getCharContent(boolean ignoreEncodingErrors) {
        return "package snippet" + number + ";" + IMPORTS + "\n" + body + GIVEN;
      }
    };
  }

  private String errors(List<JavaFileObject> sources) {
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    ToolProvider.getSystemJavaCompiler()
        .getTask(null, null, found, List.of("-d", classes.toString(), "-proc:none"), null, sources)
        .call();
    return found.getDiagnostics().stream().map(Object::toString).collect(Collectors.joining("\n"));
  }
}
