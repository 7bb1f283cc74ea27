package dev.cachette.refresh;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The jitter that keeps a fleet's hosts from calling the issuer at one moment. */
class RefreshPolicyTest {
  private static final Duration HOUR = Duration.ofHours(1);
  private final RefreshPolicy policy =
      new RefreshPolicy(
          0.25, Duration.ofSeconds(1), HOUR, HOUR, HOUR, HOUR, HOUR, 1, null, failure -> {});

  @Test
  void renewalsSpreadOverTheFirstHalfOfTheWindow() {
    Entry entry = new Entry("token", null, 1000, 9000, 9000, null, null);
    assertSpreads(7000, 8000, () -> policy.due(entry));
  }

  @Test
  void retriesSpreadOverTheLastQuarterOfTheBackoff() {
    assertSpreads(3000, 4000, () -> policy.backoff(2).toMillis());
  }

  /** The chance that even draws cover no more than half the range is below 2^-980. */
  private static void assertSpreads(long first, long last, LongSupplier draw) {
    LongSummaryStatistics drawn = LongStream.generate(draw).limit(1000).summaryStatistics();
    assertTrue(drawn.getMin() >= first && drawn.getMax() <= last, drawn::toString);
    assertTrue(drawn.getMax() - drawn.getMin() > (last - first) / 2, drawn::toString);
  }
}
