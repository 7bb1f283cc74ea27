package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBuilder;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.DeserializationProblemHandler;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The members of one stored value that its type lacks, gathered while it is read. */
final class UnknownMembers extends DeserializationProblemHandler {
  private final Set<String> names = new HashSet<>();

  /** The members that tell one subtype from another. */
  private final Set<String> tags = new HashSet<>(Set.of(SealedTypes.MEMBER));

  private final ObjectMapper mapper;

  UnknownMembers(ObjectMapper mapper) {
    this.mapper = mapper;
  }

  /**
   * Returns a copy of a mapper in which no class passes over a member before it can be gathered.
   */
  static ObjectMapper attentive(ObjectMapper mapper) {
    ObjectMapper copy;
    try {
      copy = mapper.copy();
    } catch (IllegalStateException subclassWithoutCopy) {
      return mapper;
    }
    return copy.enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .registerModule(
            new SimpleModule(UnknownMembers.class.getName())
                .setDeserializerModifier(new Attentive()));
  }

  private static final class Attentive extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public BeanDeserializerBuilder updateBuilder(
        DeserializationConfig config, BeanDescription bean, BeanDeserializerBuilder builder) {
      builder.setIgnoreUnknownProperties(false);
      return builder;
    }
  }

  @Override
  public boolean handleUnknownProperty(
      DeserializationContext context,
      JsonParser parser,
      JsonDeserializer<?> reader,
      Object owner,
      String name)
      throws IOException {
    names.add(name);
    JsonTypeInfo tagged =
        mapper
            .getDeserializationConfig()
            .introspectClassAnnotations(owner instanceof Class<?> type ? type : owner.getClass())
            .getClassAnnotations()
            .get(JsonTypeInfo.class);
    if (tagged != null) {
      tags.add(
          tagged.property().isEmpty() ? tagged.use().getDefaultPropertyName() : tagged.property());
    }
    parser.skipChildren();
    return true;
  }

  void add(String name) {
    names.add(name);
  }

  boolean isEmpty() {
    return names.isEmpty();
  }

  /**
   * Copies them from the stored tree to the same places in the next one.
   *
   * @param known the stored value as its type would write it
   */
  void carry(JsonNode stored, JsonNode known, JsonNode next) {
    if (next instanceof ObjectNode target && known.isObject()) {
      if (tags.stream().allMatch(tag -> known.path(tag).equals(next.path(tag)))) {
        carryMembers(stored, known, target);
      }
    } else if (next.isArray() && known.isArray() && stored.size() == known.size()) {
      carryElements(stored, known, next);
    }
  }

  private void carryMembers(JsonNode stored, JsonNode known, ObjectNode next) {
    for (Map.Entry<String, JsonNode> member : stored.properties()) {
      String name = member.getKey();
      if (known.has(name)) {
        carry(member.getValue(), known.get(name), next.path(name));
      } else if (names.contains(name)) {
        next.putIfAbsent(name, member.getValue());
      }
    }
  }

  /**
   * An element that is unchanged is found wherever it has moved. One that was changed is known only
   * by its place, and only if the length is the same.
   */
  private void carryElements(JsonNode stored, JsonNode known, JsonNode next) {
    Map<JsonNode, Deque<Integer>> places = new HashMap<>();
    for (int i = 0; i < known.size(); i++) {
      places.computeIfAbsent(known.get(i), key -> new ArrayDeque<>()).add(i);
    }
    int[] origins = new int[next.size()];
    BitSet taken = new BitSet();
    for (int i = 0; i < origins.length; i++) {
      Deque<Integer> left = places.get(next.get(i));
      origins[i] = left == null || left.isEmpty() ? -1 : left.remove();
      if (origins[i] >= 0) {
        taken.set(origins[i]);
      }
    }
    for (int i = 0; i < origins.length; i++) {
      int origin = origins[i] < 0 && next.size() == known.size() && !taken.get(i) ? i : origins[i];
      if (origin >= 0) {
        carry(stored.get(origin), known.get(origin), next.get(i));
      }
    }
  }
}
