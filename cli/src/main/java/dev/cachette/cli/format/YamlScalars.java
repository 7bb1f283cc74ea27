package dev.cachette.cli.format;

import static java.util.Objects.requireNonNullElse;

import dev.cachette.cli.shell.CommandFailure;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Walks a document's nodes. Nothing is constructed from them, so a scalar stays the text that was
 * typed. SnakeYAML's messages quote the file, so none is passed on.
 */
final class YamlScalars {
  private static final int DEPTH = 200;

  /** The parser's time grows with the square of a line's length. */
  private static final int LONGEST_LINE = 1 << 20;

  private static final Pattern LOST_TO_COMMENT = Pattern.compile(":\\s+#\\S");
  private final String text;
  private final List<String> lines;
  private final ParsedFile into;
  private final LoaderOptions limits = new LoaderOptions();

  /** Aliases may repeat parts of a file, but not multiply it. */
  private long nodesLeft;

  YamlScalars(String text, ParsedFile into) {
    this.text = text;
    this.into = into;
    lines = List.of(text.split("\n", -1));
    nodesLeft = 10_000L + text.length();
    limits.setCodePointLimit(Integer.MAX_VALUE);
    limits.setNestingDepthLimit(Integer.MAX_VALUE);
    limits.setMaxAliasesForCollections(Integer.MAX_VALUE);
  }

  void read() {
    for (int at = 0; at < lines.size(); at++) {
      if (lines.get(at).length() > LONGEST_LINE) {
        throw into.error(at + 1, "A line of YAML is limited to 1 MiB.");
      } else if (!StreamReader.isPrintable(lines.get(at))) {
        throw into.error(at + 1, "YAML cannot hold a control character.");
      }
    }
    try {
      screen();
      boolean seen = false;
      for (Node root : new Yaml(limits).composeAll(new StringReader(text))) {
        if (root instanceof ScalarNode scalar && scalar.getValue().isEmpty()) {
          continue;
        }
        if (seen || !(root instanceof MappingNode)) {
          throw error(
              root,
              seen
                  ? "This starts a second document, as a Spring profile does. Import each from a file of its own."
                  : "Expected name: value.");
        }
        seen = true;
        walk("", root, 0);
      }
    } catch (MarkedYAMLException e) {
      throw into.error(
          e.getProblemMark().getLine() + 1,
          "This is not YAML near column "
              + (e.getProblemMark().getColumn() + 1)
              + ". Indent with spaces, and quote a value that has \": \" in it or starts with one of * @ % ` { [.");
    }
  }

  /** Finds what the nodes would not show. */
  private void screen() {
    Map<String, Integer> unused = new LinkedHashMap<>();
    int depth = 0;
    for (Event event : new Yaml(limits).parse(new StringReader(text))) {
      int line = event.getStartMark().getLine() + 1;
      depth +=
          event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
      if (depth > DEPTH) {
        throw into.error(line, "YAML is limited to a depth of 200.");
      } else if ((event instanceof ScalarEvent scalar && scalar.getTag() != null)
          || (event instanceof CollectionStartEvent start && start.getTag() != null)) {
        throw into.error(line, "Tags are not read. Put a value that starts with ! in quotes.");
      } else if (event instanceof AliasEvent alias) {
        unused.remove(alias.getAnchor());
      } else if (event instanceof ScalarEvent scalar && scalar.getAnchor() != null) {
        unused.put(scalar.getAnchor(), line);
      }
    }
    unused
        .values()
        .forEach(
            line ->
                into.remark(
                    line,
                    "A word that starts with & is an anchor, and no part of the value. Put such a value in quotes."));
  }

  private void walk(String name, Node node, int depth) {
    spend(node, depth);
    String separator = into.options.separator();
    if (node instanceof ScalarNode scalar) {
      into.addText(line(node), name, scalar.getValue());
      if (scalar.getValue().isEmpty()
          && scalar.isPlain()
          && LOST_TO_COMMENT.matcher(lines.get(line(node) - 1)).find()) {
        into.doubt(
            line(node), name, "is empty, since # starts a comment. Put such a value in quotes");
      }
    } else if (node instanceof SequenceNode list && !list.getValue().isEmpty()) {
      for (int at = 0; at < list.getValue().size(); at++) {
        walk(
            separator == null ? name + "[" + at + "]" : name + separator + at,
            list.getValue().get(at),
            depth + 1);
      }
    } else if (node instanceof MappingNode map && !map.getValue().isEmpty()) {
      for (NodeTuple member : members(map, depth)) {
        String key = key(member);
        if (separator == null && member.getKeyNode().getTag().equals(Tag.INT)) {
          key = "[" + key + "]";
        }
        walk(
            name.isEmpty() || (separator == null && key.startsWith("["))
                ? name + key
                : name + requireNonNullElse(separator, ".") + key,
            member.getValueNode(),
            depth + 1);
      }
    } else if (!name.isEmpty()) {
      into.addText(line(node), name, "");
    }
  }

  /** Returns its own members, and those that merge keys bring in and it lacks. */
  private List<NodeTuple> members(MappingNode map, int depth) {
    List<NodeTuple> members = new ArrayList<>();
    List<Node> merged = new ArrayList<>();
    for (NodeTuple member : map.getValue()) {
      spend(map, depth);
      Node value = member.getValueNode();
      if (map.getFlowStyle() == DumperOptions.FlowStyle.FLOW
          && value instanceof ScalarNode scalar
          && scalar.isPlain()
          && scalar.getValue().isEmpty()) {
        throw error(
            map, "A name in braces has no value. Put a value that starts with { in quotes.");
      } else if (!member.getKeyNode().getTag().equals(Tag.MERGE)) {
        members.add(member);
      } else {
        merged.addAll(value instanceof SequenceNode list ? list.getValue() : List.of(value));
      }
    }
    Set<String> names =
        members.stream().map(this::key).collect(Collectors.toCollection(HashSet::new));
    for (Node source : merged) {
      if (!(source instanceof MappingNode other)) {
        throw error(source, "Only a mapping can be merged with <<.");
      }
      members(other, depth + 1).stream()
          .filter(member -> names.add(key(member)))
          .forEach(members::add);
    }
    return members;
  }

  private String key(NodeTuple member) {
    if (member.getKeyNode() instanceof ScalarNode key) {
      return key.getValue();
    }
    throw error(
        member.getKeyNode(),
        "A name must be plain text. Put a value that starts with { in quotes.");
  }

  private void spend(Node node, int depth) {
    if (--nodesLeft < 0 || depth > DEPTH) {
      throw error(node, "Aliases repeat this part of the file too often.");
    }
  }

  private static int line(Node node) {
    return node.getStartMark().getLine() + 1;
  }

  private CommandFailure error(Node node, String problem) {
    return into.error(line(node), problem);
  }
}
