package dev.cachette.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Reads and durable writes of whole stores. Several stores, named with commas, take an iteration
 * each in turn.
 */
@State(Scope.Benchmark)
public class StoreBenchmark {
  @Param({"1024"})
  public int size;

  @Param({"sqlite"})
  public String who = "";

  @Param({"" + SampleData.ITEMS})
  public int items;

  private final List<Store.Place> places = new ArrayList<>();

  @Setup
  public void open() throws Exception {
    for (String name : who.split(",", -1)) {
      places.add(Stores.named(name));
    }
  }

  private synchronized List<Store> connect() throws Exception {
    List<Store> stores = new ArrayList<>();
    for (Store.Place place : places) {
      stores.add(place.filled(items, size));
    }
    return stores;
  }

  @State(Scope.Thread)
  public static class StoreThread {
    private List<Store> stores = List.of();
    private int turns;
    private @Nullable Store store;

    private List<SampleData.Cycle<String>> values = List.of();
    private SampleData.Cycle<String> value = new SampleData.Cycle<>(List.of());

    @Setup
    public void prepare(StoreBenchmark shared) throws Exception {
      stores = shared.connect();
      values = Stream.generate(() -> SampleData.values(shared.size)).limit(stores.size()).toList();
    }

    @Setup(Level.Iteration)
    public void takeTurn() {
      store = stores.get(turns % stores.size());
      value = values.get(turns++ % stores.size());
    }
  }

  @Benchmark
  public Object get(StoreThread caller) throws Exception {
    return requireNonNull(caller.store).get();
  }

  @Benchmark
  public void set(StoreThread caller) throws Exception {
    requireNonNull(caller.store).set(caller.value.next());
  }

  @Benchmark
  public void setAll(StoreThread caller) throws Exception {
    requireNonNull(caller.store).setAll(caller.value.next());
  }

  @Benchmark
  public void add(StoreThread caller) throws Exception {
    requireNonNull(caller.store).add(caller.value.next());
  }
}
