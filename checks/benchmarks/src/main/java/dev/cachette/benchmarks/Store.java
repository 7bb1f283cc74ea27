package dev.cachette.benchmarks;

import java.util.List;

/** One thread's use of a store of text, under names of its own that are taken in turn. */
interface Store {
  Object get() throws Exception;

  void set(String value) throws Exception;

  /** Writes under a name that was never used. */
  default void add(String value) throws Exception {
    throw new UnsupportedOperationException();
  }

  /** Writes every name in one commit. */
  default void setAll(String value) throws Exception {
    throw new UnsupportedOperationException();
  }

  /** What the threads share. */
  interface Place {
    Store connect(List<String> names) throws Exception;

    default Store filled(int items, int size) throws Exception {
      Store store = connect(SampleData.names(items));
      for (int i = 0; i < items; i++) {
        store.set(SampleData.text(size));
      }
      return store;
    }
  }
}
