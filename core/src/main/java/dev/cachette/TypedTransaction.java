package dev.cachette;

import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a transaction's body is given. */
final class TypedTransaction extends TypedItems {
  private final Draft draft;

  TypedTransaction(Draft draft, ValuePipeline pipeline) {
    super(pipeline);
    this.draft = draft;
  }

  @Override
  long now() {
    return draft.now();
  }

  @Override
  <R> R look(String name, Function<@Nullable Entry, R> function) {
    return function.apply(draft.get(name));
  }

  @Override
  <R> R inDraft(Function<Draft, R> function) {
    return function.apply(draft);
  }
}
