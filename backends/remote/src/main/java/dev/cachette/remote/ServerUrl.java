package dev.cachette.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code scheme://user:password@host:port,host:port/database?option=value}. A password that was not
 * encoded can end up in any part, so whatever is in doubt is refused, and no error quotes the URL.
 */
public final class ServerUrl {
  public static final String DEFAULT_VAULT = "default";

  private static final Pattern SHAPE =
      Pattern.compile("([A-Za-z:]+)://(?:([^/?#]*)@)?([^/?#@]*)(?:/([^/?#@=]*))?(?:\\?([^?#@]*))?");
  private static final Pattern HOST =
      Pattern.compile("([\\w.-]+|\\[[0-9A-Fa-f:.]+\\])(?::(\\d{1,5}))?");
  private static final Pattern VAULT = Pattern.compile("[\\w.-]{1,63}");
  private static final int LONGEST = 16_384;

  /** A name or address, with brackets if it is IPv6, and a port. */
  public record Host(String name, int port) {
    @Override
    public String toString() {
      return name + ":" + port;
    }
  }

  private final String scheme;
  private final List<String> credentials;
  private final List<Host> hosts;
  private final String database;
  private final Map<String, String> options = new LinkedHashMap<>();

  /** The first scheme is the one that errors suggest. */
  public ServerUrl(String url, int defaultPort, String... schemes) {
    if (url.length() > LONGEST) {
      throw invalid("it is longer than 16,384 characters");
    }
    if (Stream.of(schemes).noneMatch(name -> startsWith(url, name + "://"))) {
      throw invalid("it must start with " + schemes[0] + "://");
    }
    Matcher parts = SHAPE.matcher(url);
    if (!parts.matches() || url.chars().anyMatch(Character::isISOControl)) {
      throw invalid(
          "a character is out of place. In a password or an option, percent-encode / ? # @ & and %");
    }
    scheme = parts.group(1).toLowerCase(Locale.ROOT);
    credentials = split(parts.group(2), ":", 2).map(ServerUrl::decode).toList();
    hosts = Stream.of(parts.group(3).split(",", -1)).map(text -> host(text, defaultPort)).toList();
    database = decode(Objects.requireNonNullElse(parts.group(4), ""));
    split(parts.group(5), "&", -1).forEach(this::addOption);
  }

  private static boolean startsWith(String text, String prefix) {
    return text.regionMatches(true, 0, prefix, 0, prefix.length());
  }

  private static Stream<String> split(@Nullable String text, String separator, int limit) {
    return text == null || text.isEmpty() ? Stream.of() : Stream.of(text.split(separator, limit));
  }

  private static Host host(String text, int defaultPort) {
    Matcher parts = HOST.matcher(text);
    if (!parts.matches()) {
      throw invalid("each server must be given as host or host:port");
    }
    int port = parts.group(2) == null ? defaultPort : Integer.parseInt(parts.group(2));
    if (port < 1 || port > 65_535) {
      throw invalid("a port must be from 1 to 65535");
    }
    return new Host(parts.group(1), port);
  }

  private void addOption(String text) {
    int equals = text.indexOf('=');
    if (equals < 1 || text.toLowerCase(Locale.ROOT).indexOf("password=", equals) >= 0) {
      throw invalid("options must be given as name=value, with & between them");
    }
    if (options.put(text.substring(0, equals), decode(text.substring(equals + 1))) != null) {
      throw invalid("an option is given twice");
    }
  }

  private static String decode(String text) {
    String decoded;
    try {
      decoded = URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException quotesItsInput) {
      throw invalid("% must be followed by two hexadecimal digits. Write % itself as %25");
    }
    if (decoded.contains("\uFFFD") || decoded.contains("\0")) {
      throw invalid("percent-encoded bytes must be UTF-8, and not zero");
    }
    return decoded;
  }

  public static IllegalArgumentException invalid(String reason) {
    return new IllegalArgumentException("The server's URL is not valid: " + reason + ".");
  }

  /** Returns the name, if a vault on a server may have it. */
  public static String vaultName(String name) {
    if (!VAULT.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "A vault's name is 1 to 63 ASCII letters, digits, dots, hyphens and underscores.");
    }
    return name;
  }

  public String scheme() {
    return scheme;
  }

  /** Returns what stands before the {@code @}: nothing, one word, or a user and a password. */
  public List<String> credentials() {
    return credentials;
  }

  public List<Host> hosts() {
    return hosts;
  }

  /** Returns the path without its slash, which may be empty. */
  public String database() {
    return database;
  }

  public Map<String, String> options() {
    return Collections.unmodifiableMap(options);
  }

  public String vault() {
    return vaultName(options.getOrDefault("vault", DEFAULT_VAULT));
  }

  /** Whether an option is on. Its only values are the two given. */
  public boolean chooses(String option, String on, String off) {
    String value = options.getOrDefault(option, off);
    if (!value.equals(on) && !value.equals(off)) {
      throw invalid(option + " must be " + on + " or " + off);
    }
    return value.equals(on);
  }

  /** Returns what is equal for two URLs whose vaults can share connections. It is never shown. */
  public Object serverKey(Set<String> optionsOfTheVault) {
    Map<String, String> rest = new HashMap<>(options);
    rest.keySet().removeAll(optionsOfTheVault);
    return List.of(scheme, credentials, hosts, database, rest);
  }

  /** Returns the hosts and their ports, with commas between them. */
  public String addresses() {
    return hosts.stream().map(Host::toString).collect(Collectors.joining(","));
  }

  /** Leaves out the credentials and the options. */
  @Override
  public String toString() {
    return scheme + "://" + addresses() + (database.isEmpty() ? "" : "/" + database);
  }
}
