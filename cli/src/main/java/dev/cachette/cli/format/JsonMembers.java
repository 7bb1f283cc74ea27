package dev.cachette.cli.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;

/** Splits a JSON object into items. It is a class apart so that only JSON files load Jackson. */
final class JsonMembers {
  private static final int DEPTH = 200;

  private static final JsonFactory STREAMS =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(DEPTH + 1)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .build())
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private JsonMembers() {}

  /** Jackson's own messages quote the text, so none is passed on. */
  static void read(String text, ParsedFile into) {
    try (JsonParser json = STREAMS.createParser(text)) {
      try {
        members(json, into);
      } catch (StreamConstraintsException e) {
        throw into.error(line(json), "JSON is limited to a depth of 200.");
      } catch (JsonEOFException e) {
        throw into.error(line(json), "The JSON is cut short.");
      } catch (IOException e) {
        throw into.error(
            line(json),
            "This is not JSON near column "
                + json.currentLocation().getColumnNr()
                + ". JSON has no code fences, single quotes, NaN or Infinity.");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void members(JsonParser json, ParsedFile into) throws IOException {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw into.error(line(json), "Expected a JSON object, whose members become items.");
    }
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      member(json, json.currentName(), into);
    }
    if (json.nextToken() != null) {
      throw into.error(line(json), "There is more after the JSON object.");
    }
  }

  private static void member(JsonParser json, String name, ParsedFile into) throws IOException {
    int line = json.currentTokenLocation().getLineNr();
    json.nextToken();
    value(json, line, name, into);
  }

  private static void value(JsonParser json, int line, String name, ParsedFile into)
      throws IOException {
    String separator = into.options.separator();
    JsonToken start = json.currentToken();
    if (start == JsonToken.VALUE_STRING) {
      into.addText(line, name, json.getText());
    } else if (separator == null || !start.isStructStart()) {
      into.addJson(line, name, compact(json));
    } else {
      int count = 0;
      for (; !json.nextToken().isStructEnd(); count++) {
        if (start == JsonToken.START_OBJECT) {
          member(json, name + separator + json.currentName(), into);
        } else {
          value(json, line(json), name + separator + count, into);
        }
      }
      if (count == 0) {
        into.addJson(line, name, start == JsonToken.START_OBJECT ? "{}" : "[]");
      }
    }
  }

  /** Copies the current value without its layout, and each number as it was spelt. */
  private static String compact(JsonParser json) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = STREAMS.createGenerator(text)) {
      do {
        if (json.currentToken().isNumeric()) {
          copy.writeNumber(json.getText());
        } else {
          copy.copyCurrentEvent(json);
        }
      } while (!copy.getOutputContext().inRoot() && json.nextToken() != null);
    }
    return text.toString();
  }

  private static int line(JsonParser json) {
    return json.currentLocation().getLineNr();
  }
}
