package dev.cachette.benchmarks;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;

/** Where a call's time goes: the backend's read, its commit, and everything above the backend. */
final class CallProfile {
  private static final long WARM_UP_NANOS = 12_000_000_000L;
  private static final long MEASURE_NANOS = 4_000_000_000L;
  private static final long TURN_NANOS = 100_000_000;

  private final Thread caller = Thread.currentThread();
  private long reading;
  private long committing;

  private interface ProfiledCall {
    void on(Store store, String value) throws Exception;
  }

  private CallProfile() {}

  static void table(int size) throws Exception {
    Figure.heading(
        size + " B", "In all", "Backend's read", "Its commit", "Above it", "Bare engine");
    for (String engine : List.of("sqlite", "postgres", "lazy-redis")) {
      new CallProfile().row(engine, "get", SampleData.ITEMS, size, (store, value) -> store.get());
      new CallProfile().row(engine, "set", SampleData.ITEMS, size, Store::set);
    }
    if (size < 1 << 19) {
      new CallProfile().row("sqlite", "setAll", 1000, size, Store::setAll);
    }
  }

  private void row(String engine, String work, int items, int size, ProfiledCall call)
      throws Exception {
    Backend backend = Backend.at(SampleData.newAddress(engine));
    Side ours =
        new Side(
            Stores.cachette(Vault.builder(timeout -> timed(backend.connect(timeout))), false)
                .filled(items, size),
            size);
    Side bare = new Side(Stores.named("bare-" + engine).filled(items, size), size);
    for (long phase : List.of(WARM_UP_NANOS, MEASURE_NANOS)) {
      reading = committing = ours.nanos = ours.calls = bare.nanos = bare.calls = 0;
      while (ours.nanos + bare.nanos < phase) {
        ours.takeTurn(call);
        bare.takeTurn(call);
      }
    }
    Figure.row(
        engine + " " + work,
        ours.each(ours.nanos),
        ours.each(reading),
        ours.each(committing),
        ours.each(ours.nanos - reading - committing),
        bare.each(bare.nanos));
  }

  private static final class Side {
    private final Store store;
    private final SampleData.Cycle<String> values;
    private long nanos;
    private long calls;

    Side(Store store, int size) {
      this.store = store;
      values = SampleData.values(size);
    }

    void takeTurn(ProfiledCall call) throws Exception {
      long start = System.nanoTime();
      for (; System.nanoTime() - start < TURN_NANOS; calls++) {
        call.on(store, values.next());
      }
      nanos += System.nanoTime() - start;
    }

    String each(long total) {
      return total == 0 ? "" : Figure.duration((double) total / calls);
    }
  }

  private Backend.Session timed(Backend.Session session) {
    InvocationHandler timer =
        (proxy, method, arguments) -> {
          long start = System.nanoTime();
          Object result = method.invoke(session, arguments);
          long taken = Thread.currentThread().equals(caller) ? System.nanoTime() - start : 0;
          if (method.getName().equals("commit")) {
            committing += taken;
          } else {
            reading += taken;
          }
          return result;
        };
    return (Backend.Session)
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {Backend.Session.class}, timer);
  }
}
