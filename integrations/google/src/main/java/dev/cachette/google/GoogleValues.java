package dev.cachette.google;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.api.client.auth.oauth2.StoredCredential;
import dev.cachette.StoredValue;
import dev.cachette.error.InvalidValueException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;

/** The stored forms of a data store's values. */
record GoogleValues(ObjectInputFilter allowed) {
  private static final ObjectMapper JSON = new ObjectMapper();

  StoredValue encode(Serializable value) {
    if (value instanceof String text) {
      return StoredValue.ofText(text);
    } else if (value instanceof StoredCredential credential) {
      return StoredValue.ofJson(
          JSON.createObjectNode()
              .put("accessToken", credential.getAccessToken())
              .put("refreshToken", credential.getRefreshToken())
              .put("expiresAt", credential.getExpirationTimeMilliseconds())
              .toString());
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw refusal(e);
    }
    StoredValue stored = StoredValue.ofBytes(bytes.toByteArray());
    // What the filter would not let back in must not replace what is stored.
    decode(stored);
    return stored;
  }

  Object decode(StoredValue stored) {
    try {
      if (stored.kind() == StoredValue.Kind.TEXT) {
        return stored.text().orElseThrow();
      } else if (stored.kind() == StoredValue.Kind.JSON) {
        JsonNode json = JSON.readTree(stored.bytes());
        return new StoredCredential()
            .setAccessToken(json.path("accessToken").textValue())
            .setRefreshToken(json.path("refreshToken").textValue())
            .setExpirationTimeMilliseconds(
                json.path("expiresAt").isNumber() ? json.path("expiresAt").longValue() : null);
      }
      try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(stored.bytes()))) {
        in.setObjectInputFilter(allowed);
        return in.readObject();
      }
    } catch (IOException | ClassNotFoundException e) {
      throw refusal(e);
    }
  }

  private static InvalidValueException refusal(Exception cause) {
    return new InvalidValueException(
        "The value is no credential or string, and Java serialization refused it with "
            + cause.getClass().getSimpleName()
            + ". Give the factory a filter that allows each of its classes. Nothing was changed.");
  }
}
