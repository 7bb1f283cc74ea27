package dev.cachette.redis;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.remote.RetryableFailure;
import dev.cachette.remote.RetryableFailure.Category;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import redis.clients.jedis.exceptions.JedisClusterOperationException;
import redis.clients.jedis.exceptions.JedisDataException;

/**
 * What Redis's errors mean for a vault. An error can quote the command that caused it, AUTH
 * included, so neither its text nor the exception is passed on.
 */
final class RedisErrors {
  static final String REPLICA = "the server is a replica, whose reads may be out of date";

  /** Redis 6 buries the code of an error within a script in the middle of its own message. */
  private static final Pattern CODE =
      Pattern.compile(
          "\\b(MOVED|ASK|TRYAGAIN|CLUSTERDOWN|LOADING|BUSY|MASTERDOWN|READONLY|OOM|MISCONF|NOREPLICAS"
              + "|NOAUTH|WRONGPASS|NOPERM|WRONGTYPE|NEWER|DAMAGED|DENIED|can't (?:run|access|publish)"
              + "|ACL failure|unknown (?:sub)?command|DB index|max number of clients|without any password"
              + "|cluster support disabled)\\b");

  private RedisErrors() {}

  private static String code(Throwable e) {
    Matcher code = CODE.matcher(String.valueOf(e.getMessage()));
    return code.find() ? code.group(1) : "ERR";
  }

  static boolean isForbidden(JedisDataException e) {
    return code(e).matches("NOPERM|ERR|unknown .*");
  }

  /** The scripts fail only before their first change, so any error means that nothing applied. */
  static RuntimeException refused(String place, JedisDataException e) {
    String code = code(e);
    return switch (code) {
      case "MOVED" ->
          new RetryableFailure(
              Category.MISDIRECTED,
              "the vault is on another node. Use cluster=true or a cluster's client");
      case "READONLY", "MASTERDOWN" -> new RetryableFailure(Category.MISDIRECTED, REPLICA);
      case "ASK", "TRYAGAIN", "CLUSTERDOWN", "LOADING", "BUSY" ->
          new RetryableFailure(Category.NOT_READY, "the server is not ready (" + code + ")");
      case "NEWER" -> newer(place);
      case "WRONGTYPE", "DAMAGED" -> damaged(place);
      default ->
          new BackendUnavailableException(
              place + " refused: " + reason(code) + ". Nothing was written.");
    };
  }

  private static String reason(String code) {
    return switch (code) {
      case "OOM" -> "the server is out of memory. Raise maxmemory, or remove something";
      case "MISCONF" -> "the server cannot write to its disk. Check its log and free space";
      case "NOREPLICAS" -> "the server has fewer replicas than min-replicas-to-write";
      case "NOAUTH" -> "the server asks for a password";
      case "WRONGPASS" -> "the user name or the password is wrong";
      case "without any password" -> "a password was given, and the server has none";
      case "DENIED" -> "the server is in protected mode";
      case "DB index" -> "the server has no database of that number";
      case "max number of clients" -> "the server has too many clients";
      case "cluster support disabled" -> "the server is not part of a cluster";
      case "NOPERM", "can't run", "can't access", "can't publish", "ACL failure" ->
          "the user lacks a right. Grant those that docs/redis.md lists";
      case "unknown command", "unknown subcommand" ->
          "the server lacks a command. It must be Redis 6.2 or later, with scripting";
      default -> "the server answered with an error. Check its log";
    };
  }

  static NewerFormatException newer(String place) {
    return new NewerFormatException(
        place + " is stored in a layout that this Cachette does not know. Upgrade Cachette.");
  }

  static DamagedException damaged(String place) {
    return new DamagedException(
        place + " has a key that was evicted, deleted or overwritten. Restore it from a backup.");
  }

  static RetryableFailure broken(RuntimeException e) {
    if (e instanceof RetryableFailure retryable) {
      return retryable;
    }
    for (Throwable cause : RetryableFailure.chain(e)) {
      if (cause instanceof JedisDataException) {
        return new RetryableFailure(Category.BROKEN, reason(code(cause)));
      }
    }
    String reason = RetryableFailure.describe(e);
    if (e instanceof JedisClusterOperationException) {
      reason = "no node of the cluster could be asked where the vault is: " + reason;
    } else if (String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT).contains("sentinel")) {
      reason = "no Sentinel answered, took the password and knew the primary's name";
    }
    return new RetryableFailure(Category.BROKEN, reason);
  }
}
