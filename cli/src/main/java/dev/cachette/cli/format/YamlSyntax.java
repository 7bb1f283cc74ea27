package dev.cachette.cli.format;

/** One YAML document, whose scalars become items under the names that Spring gives them. */
final class YamlSyntax implements Syntax {
  @Override
  public void read(String text, ParsedFile into) {
    new YamlScalars(text, into).read();
  }
}
