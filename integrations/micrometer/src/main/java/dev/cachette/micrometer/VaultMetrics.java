package dev.cachette.micrometer;

import static java.util.Objects.requireNonNull;

import dev.cachette.Cache;
import dev.cachette.Statistics;
import dev.cachette.Vault;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/** The meters of one vault, all named {@code cachette.*}. No item's name or value is a tag. */
public final class VaultMetrics implements MeterBinder {
  private final Vault vault;
  private final Tags tags;

  /** Takes tags as keys and values in turn, which tell this vault's meters from another's. */
  public VaultMetrics(Vault vault, String... tags) {
    this.vault = requireNonNull(vault);
    this.tags = Tags.of(tags);
  }

  /** The registry holds the vault weakly, so the meters last for as long as the vault is in use. */
  @Override
  public void bindTo(MeterRegistry registry) {
    time(
        registry,
        "calls",
        Tags.of("call", "read"),
        Statistics.Activity.READ,
        "Calls to the backend");
    time(
        registry,
        "calls",
        Tags.of("call", "commit"),
        Statistics.Activity.COMMIT,
        "Calls to the backend");
    time(registry, "refreshes", Tags.empty(), Statistics.Activity.LOAD, "Calls of loaders");
    Map<String, ToDoubleFunction<Vault>> failures =
        Map.of(
            "read", of -> of.statistics().failures(Statistics.Activity.READ),
            "commit", of -> of.statistics().failures(Statistics.Activity.COMMIT),
            "refresh", of -> of.statistics().failures(Statistics.Activity.LOAD),
            "background", of -> of.statistics().reportedFailures());
    failures.forEach(
        (kind, count) -> count(registry, "failures", Tags.of("in", kind), count, "Failures"));
    count(
        registry,
        "conflicts",
        Tags.empty(),
        of -> of.statistics().conflicts(),
        "Commits that another writer came before");
    count(
        registry,
        "notices.gaps",
        Tags.empty(),
        of -> of.statistics().noticeGaps(),
        "Times that notices stopped");
    gauge(
        registry,
        "notices.lost",
        of -> of.statistics().noticesLost() ? 1 : 0,
        "1 while notices have stopped");
    if (vault.cache().isPresent()) {
      Map.<String, ToDoubleFunction<Cache>>of(
              "hit", Cache::hits, "miss", Cache::misses, "stale", Cache::staleHits)
          .forEach(
              (result, count) ->
                  count(
                      registry,
                      "cache.reads",
                      Tags.of("result", result),
                      of -> count.applyAsDouble(of.cache().orElseThrow()),
                      "Reads through the cache"));
      gauge(registry, "cache.bytes", of -> of.cache().orElseThrow().bytes(), "The cache's size");
    }
  }

  private void time(
      MeterRegistry registry,
      String name,
      Tags own,
      Statistics.Activity activity,
      String description) {
    FunctionTimer.builder(
            "cachette." + name,
            vault,
            of -> of.statistics().count(activity),
            of -> of.statistics().time(activity).toNanos(),
            TimeUnit.NANOSECONDS)
        .tags(tags.and(own))
        .description(description)
        .register(registry);
  }

  private void count(
      MeterRegistry registry,
      String name,
      Tags own,
      ToDoubleFunction<Vault> count,
      String description) {
    FunctionCounter.builder("cachette." + name, vault, count)
        .tags(tags.and(own))
        .description(description)
        .register(registry);
  }

  private void gauge(
      MeterRegistry registry, String name, ToDoubleFunction<Vault> value, String description) {
    Gauge.builder("cachette." + name, vault, value)
        .tags(tags)
        .description(description)
        .register(registry);
  }
}
