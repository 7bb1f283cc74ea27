package dev.cachette.spring.config;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * One namespace as properties, as of one reading. It poses as part of the system environment, so
 * that an item named {@code DB_PASSWORD} also serves {@code db.password}.
 */
final class NamespaceProperties extends SystemEnvironmentPropertySource {
  static final String PREFIX = "cachette:";
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();
  private static final String DOLLAR = "cachette.literal.dollar";
  private static final String BACKSLASH = "cachette.literal.backslash";

  final String namespace;

  /** Old values stay, since a bean may still hold one. */
  final Set<String> secrets;

  NamespaceProperties(String namespace) {
    this(namespace, Map.of(), Set.of());
  }

  private NamespaceProperties(
      String namespace, Map<String, Object> properties, Set<String> secrets) {
    super(
        PREFIX + namespace + "-" + StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME,
        properties);
    this.namespace = namespace;
    this.secrets = secrets;
  }

  /** Returns a new source, since Boot keeps copies of the values of one that it has seen. */
  NamespaceProperties reload(Vault vault) {
    Snapshot all = vault.namespace(namespace).getAll();
    if (!all.damaged().isEmpty()) {
      throw new DamagedException(
          "The imported namespace has a damaged record, "
              + all.damaged().get(0)
              + ", so a property would be missing. Restore it from a backup, or remove it.");
    }
    Map<String, String> texts = new HashMap<>();
    all.names()
        .forEach(name -> all.get(Item.raw(name)).ifPresent(value -> add(name, value, texts)));
    Map<String, Object> properties = new HashMap<>();
    texts.forEach((name, text) -> properties.put(name, literal(text)));
    if (getSource().containsKey(DOLLAR)
        || texts.values().stream().anyMatch(text -> text.contains("${"))) {
      properties.putAll(Map.of(DOLLAR, "$", BACKSLASH, "\\"));
    }
    return new NamespaceProperties(
        namespace,
        properties,
        Stream.concat(secrets.stream(), texts.values().stream()).collect(Collectors.toSet()));
  }

  /** Returns the names whose values differ in another reading. */
  Set<String> differences(NamespaceProperties other) {
    return Stream.concat(getSource().keySet().stream(), other.getSource().keySet().stream())
        .filter(
            name ->
                !name.equals(DOLLAR)
                    && !name.equals(BACKSLASH)
                    && !Objects.equals(getSource().get(name), other.getSource().get(name)))
        .collect(Collectors.toSet());
  }

  /** Spring expands each value once, so the text is put as what expands to it. */
  private static String literal(String text) {
    return text.contains("${")
        ? Pattern.compile("[$\\\\]")
            .matcher(text)
            .replaceAll(sign -> "\\${" + (sign.group().equals("$") ? DOLLAR : BACKSLASH) + "}")
        : text;
  }

  private static void add(String name, StoredValue value, Map<String, String> texts) {
    if (value.kind() != StoredValue.Kind.JSON) {
      texts.put(
          name,
          value
              .text()
              .filter(
                  text ->
                      value.kind() == StoredValue.Kind.TEXT
                          || text.chars().noneMatch(c -> c < ' ' && !Character.isWhitespace(c)))
              .orElseGet(() -> Base64.getEncoder().encodeToString(value.bytes())));
      return;
    }
    try {
      JsonNode json = JSON.readTree(value.bytes());
      if (json.isObject()) {
        texts.put(name, value.text().orElseThrow());
      }
      flatten(name, json, texts);
    } catch (IOException quotesItsInput) {
      throw new InvalidValueException(
          "An imported item is JSON that cannot be read. Store it as text.");
    }
  }

  /** Names members and elements as Spring does those of YAML. An item of the same name wins. */
  private static void flatten(String name, JsonNode json, Map<String, String> texts) {
    if (json.isEmpty()) {
      texts.putIfAbsent(name, json.isNull() ? "" : json.asText());
    }
    json.properties()
        .forEach(member -> flatten(name + "." + member.getKey(), member.getValue(), texts));
    for (int i = 0; json.isArray() && i < json.size(); i++) {
      flatten(name + "[" + i + "]", json.get(i), texts);
    }
  }

  @Override
  public String toString() {
    return PREFIX + namespace;
  }
}
