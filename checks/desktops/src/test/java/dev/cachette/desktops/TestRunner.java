package dev.cachette.desktops;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/**
 * Runs test classes in a JVM that Maven did not start. It fails if any test fails or none passes in
 * a class.
 */
final class TestRunner {
  private TestRunner() {}

  public static void main(String[] classes) {
    boolean passed = true;
    for (String name : classes) {
      SummaryGeneratingListener results = new SummaryGeneratingListener();
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request()
                  .selectors(DiscoverySelectors.selectClass(name))
                  .configurationParameter("jqwik.database", "")
                  .build(),
              results);
      results.getSummary().printFailuresTo(new PrintWriter(System.out, true, UTF_8), 12);
      System.out.println(name + ": " + results.getSummary().getTestsSucceededCount() + " passed");
      passed &=
          results.getSummary().getTotalFailureCount() == 0
              && results.getSummary().getTestsSucceededCount() > 0;
    }
    System.exit(passed ? 0 : 1);
  }
}
