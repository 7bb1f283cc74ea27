package dev.cachette.hashicorp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.file.SecretFile;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A transit key's place, and the options for reaching it. */
record TransitUri(String server, String mount, String name, Map<String, String> options) {
  private static final Pattern SHAPE =
      Pattern.compile(
          "(?i:hcvault)://(([\\w.-]+|\\[[0-9a-fA-F:]+])(?::\\d{1,5})?)/(\\w[\\w/.-]*)/keys/(\\w[\\w.-]*)(?:\\?(.+))?");
  private static final Pattern OPTION =
      Pattern.compile("(token-file|cacert|namespace|tls(?==false$))=(.+)");

  static TransitUri parse(String uri) {
    Matcher parts = SHAPE.matcher(uri);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "A transit key's URI is hcvault://HOST:PORT/transit/keys/NAME, with no token in it.");
    }
    Map<String, String> options = new HashMap<>();
    for (String text : parts.group(5) == null ? new String[0] : parts.group(5).split("&", -1)) {
      Matcher option = OPTION.matcher(text);
      if (!option.matches()) {
        throw new IllegalArgumentException(
            "The options of a transit key are token-file, cacert, namespace and tls=false. A token is never part of a URI.");
      }
      options.put(option.group(1), URLDecoder.decode(option.group(2).replace("+", "%2B"), UTF_8));
    }
    if (options.containsKey("tls")
        && !parts.group(2).matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
      throw new IllegalArgumentException(
          "tls=false would show the token and the key, so it is only for the loopback address.");
    }
    return new TransitUri(
        (options.containsKey("tls") ? "http://" : "https://") + parts.group(1),
        parts.group(3),
        parts.group(4),
        options);
  }

  String token() {
    String file = options.get("token-file");
    String variable =
        Optional.ofNullable(System.getenv("VAULT_TOKEN")).orElse(System.getenv("BAO_TOKEN"));
    if (file == null && variable != null) {
      return variable;
    }
    try {
      return new String(
              new SecretFile(
                      file == null
                          ? Path.of(System.getProperty("user.home"), ".vault-token")
                          : Path.of(file),
                      "token file")
                  .text())
          .strip();
    } catch (KeyMissingException e) {
      throw new KeystoreUnavailableException(
          Reason.DENIED,
          "There is no token for "
              + this
              + ". Set VAULT_TOKEN, or name a file that exists with ?token-file=FILE.",
          null);
    }
  }

  HttpClient newClient() throws IOException, GeneralSecurityException {
    HttpClient.Builder client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    String file = options.getOrDefault("cacert", System.getenv("VAULT_CACERT"));
    if (file != null) {
      KeyStore trusted = KeyStore.getInstance("PKCS12");
      trusted.load(null, null);
      try (InputStream in = Files.newInputStream(Path.of(file))) {
        for (Certificate certificate :
            CertificateFactory.getInstance("X.509").generateCertificates(in)) {
          trusted.setCertificateEntry("ca" + trusted.size(), certificate);
        }
      } catch (IOException | CertificateException e) {
        throw new KeystoreUnavailableException(
            "The certificates in "
                + file
                + " cannot be read ("
                + e.getClass().getSimpleName()
                + "). Give a PEM file.");
      }
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(trusted);
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, trust.getTrustManagers(), null);
      client.sslContext(tls);
    }
    return client.build();
  }

  @Override
  public String toString() {
    return "the transit key " + name + " at " + server;
  }
}
