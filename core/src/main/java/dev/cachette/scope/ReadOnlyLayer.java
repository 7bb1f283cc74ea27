package dev.cachette.scope;

import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.function.Function;

/** Refuses every write. */
public final class ReadOnlyLayer extends ForwardingScope {
  public ReadOnlyLayer(Scope below) {
    super(below);
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(timeout, draft -> body.apply(new ReadOnlyDraft(draft)));
  }

  @Override
  public boolean mayWrite(String name) {
    return false;
  }

  private static final class ReadOnlyDraft extends ForwardingDraft {
    ReadOnlyDraft(Draft below) {
      super(below);
    }

    @Override
    public void put(String name, EncodedValue value, long expires) {
      requireWritable();
    }

    @Override
    public void rewrite(Entry entry) {
      requireWritable();
    }

    @Override
    public void remove(String name) {
      requireWritable();
    }

    @Override
    public void discardIfDamaged(RecordId id) {
      requireWritable();
    }

    @Override
    public void tidyBucket(long upTo) {
      requireWritable();
    }

    @Override
    public boolean writable(String name) {
      return false;
    }

    @Override
    public void requireWritable(String name) {
      requireWritable();
    }

    @Override
    public void requireWritable() {
      throw new ReadOnlyException("This storage is read-only. Write through one that is not.");
    }
  }
}
