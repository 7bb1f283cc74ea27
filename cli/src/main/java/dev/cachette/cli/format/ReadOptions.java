package dev.cachette.cli.format;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the person has asked for beyond reading a file as it is.
 *
 * @param separator joins nested names, or null to do as the format does
 * @param variables the environment, if references are to be expanded
 */
public record ReadOptions(@Nullable String separator, @Nullable Map<String, String> variables) {
  public static final ReadOptions PLAIN = new ReadOptions(null, null);
}
