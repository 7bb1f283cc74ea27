package dev.cachette.proofs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.keyring.Keyring;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;

/** One case from docs/vectors, with the fields that its file shares. */
record FormatVector(JsonNode json) {
  static List<FormatVector> in(String file) {
    try (InputStream in = FormatVector.class.getResourceAsStream("/vectors/" + file + ".json")) {
      ObjectNode shared = (ObjectNode) new ObjectMapper().readTree(in);
      return shared
          .remove("cases")
          .valueStream()
          .map(one -> new FormatVector(shared.deepCopy().setAll((ObjectNode) one)))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String text(String field) {
    return json.required(field).asText();
  }

  long number(String field) {
    return Long.parseLong(text(field));
  }

  byte[] bytes(String field) {
    return HexFormat.of().parseHex(text(field));
  }

  /** Offers the case's secret to the slots of its kind. */
  KeySource source() {
    return new KeySource() {
      @Override
      public String kind() {
        return text("kind");
      }

      @Override
      public Enrolment enrol(Binding slot) {
        return new Enrolment(bytes("secret"), new byte[0]);
      }

      @Override
      public byte[] recover(Binding slot, byte[] hint) {
        return bytes("secret");
      }
    };
  }

  Keyring unlock() {
    return Keyring.unlock(bytes("header"), List.of(source()));
  }

  @Override
  public String toString() {
    return text("name");
  }
}
