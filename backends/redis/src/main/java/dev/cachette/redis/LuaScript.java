package dev.cachette.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Protocol.Command;

/** The Lua scripts. They are constants: all data reaches them as keys and arguments. */
enum LuaScript {
  COMMIT("commit.lua"),
  PURGE("purge.lua"),
  SCAN("scan.lua");

  private final String text;
  private final String digest;

  LuaScript(String file) {
    text = resource("prelude.lua") + resource(file);
    try {
      digest =
          HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-1, by which Redis names scripts.", e);
    }
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(LuaScript.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean writes() {
    return this != SCAN;
  }

  CommandArguments byDigest(List<byte[]> keys, List<byte[]> arguments) {
    return with(new CommandArguments(Command.EVALSHA).add(digest), keys, arguments);
  }

  CommandArguments byText(List<byte[]> keys, List<byte[]> arguments) {
    return with(new CommandArguments(Command.EVAL).add(text), keys, arguments);
  }

  private static CommandArguments with(
      CommandArguments command, List<byte[]> keys, List<byte[]> arguments) {
    command.add(keys.size());
    keys.forEach(command::add);
    arguments.forEach(command::add);
    return command;
  }
}
