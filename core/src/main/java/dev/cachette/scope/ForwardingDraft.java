package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A draft that passes on whatever a subclass does not change. */
public abstract class ForwardingDraft implements Draft {
  private final Draft below;

  protected ForwardingDraft(Draft below) {
    this.below = below;
  }

  @Override
  public ScopeLayout layout() {
    return below.layout();
  }

  @Override
  public long now() {
    return below.now();
  }

  @Override
  public RecordId id(String name) {
    return below.id(name);
  }

  @Override
  public Draft in(ScopeLayout other) {
    return below.in(other);
  }

  @Override
  public void fetch(Collection<String> names) {
    below.fetch(names);
  }

  @Override
  public @Nullable Entry get(String name) {
    return below.get(name);
  }

  @Override
  public @Nullable Entry own(String name) {
    return below.own(name);
  }

  @Override
  public @Nullable Entry stored(String name) {
    return below.stored(name);
  }

  @Override
  public @Nullable Entry before(String name) {
    return below.before(name);
  }

  @Override
  public boolean damaged(String name) {
    return below.damaged(name);
  }

  @Override
  public Collection<Entry> bucketEntries() {
    return below.bucketEntries();
  }

  @Override
  public void put(String name, EncodedValue value, long expires) {
    below.put(name, value, expires);
  }

  @Override
  public void rewrite(Entry entry) {
    below.rewrite(entry);
  }

  @Override
  public void remove(String name) {
    below.remove(name);
  }

  @Override
  public void discardIfDamaged(RecordId id) {
    below.discardIfDamaged(id);
  }

  @Override
  public void tidyBucket(long upTo) {
    below.tidyBucket(upTo);
  }

  @Override
  public boolean writable(String name) {
    return below.writable(name);
  }

  @Override
  public void requireWritable(String name) {
    below.requireWritable(name);
  }

  @Override
  public void requireWritable() {
    below.requireWritable();
  }

  @Override
  public Set<String> written() {
    return below.written();
  }

  @Override
  public Set<String> changedNames() {
    return below.changedNames();
  }

  @Override
  public void queueFor(String name) {
    below.queueFor(name);
  }

  @Override
  public void reserveMemory(long bytes) {
    below.reserveMemory(bytes);
  }

  @Override
  public void adopt(String name, @Nullable Entry entry) {
    requireWritable(name);
    below.adopt(name, entry);
  }
}
