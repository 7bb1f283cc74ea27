package dev.cachette.redis.provider;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendProvider;
import dev.cachette.redis.Redis;
import java.util.Set;

/** Takes the URLs that {@link Redis#at} does. */
public final class RedisProvider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("redis", "rediss");
  }

  @Override
  public Backend at(String address) {
    return Redis.at(address);
  }
}
