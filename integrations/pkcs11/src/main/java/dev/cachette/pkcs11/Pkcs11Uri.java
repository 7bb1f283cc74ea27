package dev.cachette.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.file.SecretFile;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The part of RFC 7512 that names one key. Any other attribute is refused, since ignoring it could
 * pick another key.
 */
record Pkcs11Uri(String token, String object, String library, @Nullable String pinFile) {
  private static final Pattern ATTRIBUTE =
      Pattern.compile(
          "(token|object|module-path|pin-source|type(?==secret-key$))=((?:[^%]|%\\p{XDigit}{2}){1,1024})");

  static Pkcs11Uri parse(String uri) {
    Map<String, String> given = new HashMap<>();
    for (String text : uri.replaceFirst("(?i)^pkcs11:", "").split("[;?&]", -1)) {
      Matcher attribute = ATTRIBUTE.matcher(text);
      if (!attribute.matches()
          || given.put(
                  attribute.group(1),
                  URLDecoder.decode(attribute.group(2).replace("+", "%2B"), UTF_8))
              != null) {
        throw malformed();
      }
    }
    String token = given.get("token");
    String object = given.get("object");
    String library = given.get("module-path");
    String pin = given.get("pin-source");
    // The JDK misreads a label beyond ASCII, and its configuration would expand or end at these
    // characters.
    if (token == null
        || object == null
        || !object.matches("[ -~]+")
        || library == null
        || !library.matches("[^\"$\\p{Cntrl}]+")) {
      throw malformed();
    }
    return new Pkcs11Uri(
        token,
        object,
        Path.of(library).toAbsolutePath().toString().replace('\\', '/'),
        pin == null ? null : pin.replaceFirst("^file:(//)?", ""));
  }

  private static IllegalArgumentException malformed() {
    return new IllegalArgumentException(
        "A PKCS#11 key's URI is pkcs11:token=LABEL;object=LABEL?module-path=LIBRARY&pin-source=file:FILE. The key's label is ASCII, and a PIN is never part of it.");
  }

  char @Nullable [] pin() {
    try {
      return pinFile == null ? null : new SecretFile(Path.of(pinFile), "PIN file").text();
    } catch (KeyMissingException e) {
      throw new KeystoreUnavailableException(Reason.DENIED, String.valueOf(e.getMessage()), null);
    }
  }

  /** A key is made in the token under its label in one step, so that none is ever replaced. */
  String configuration(long slot) {
    return """
    --name = cachette
    library = "%s"
    slot = %s
    attributes(generate, CKO_SECRET_KEY, *) = {
      CKA_TOKEN = true
      CKA_PRIVATE = true
      CKA_SENSITIVE = true
      CKA_EXTRACTABLE = false
      CKA_SIGN = true
      CKA_LABEL = 0h%s
    }
    """
        .formatted(library, slot, HexFormat.of().formatHex(object.getBytes(UTF_8)));
  }

  @Override
  public String toString() {
    return "key " + object + " in the token " + token;
  }
}
