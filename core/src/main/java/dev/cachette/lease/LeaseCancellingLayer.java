package dev.cachette.lease;

import dev.cachette.scope.Draft;
import dev.cachette.scope.ForwardingDraft;
import dev.cachette.scope.ForwardingScope;
import dev.cachette.scope.Scope;
import java.time.Duration;
import java.util.function.Function;

/**
 * Has each removal delete the item's refresh lease in the same commit, even if the item is absent.
 * That is how a sign-out wins over a refresh that is under way.
 */
public final class LeaseCancellingLayer extends ForwardingScope {
  public LeaseCancellingLayer(Scope below) {
    super(below);
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(timeout, draft -> body.apply(new CancellingDraft(draft)));
  }

  private static final class CancellingDraft extends ForwardingDraft {
    CancellingDraft(Draft below) {
      super(below);
    }

    @Override
    public void remove(String name) {
      super.remove(name);
      Draft leases = in(layout().leases());
      leases.remove(name);
      leases.discardIfDamaged(leases.id(name));
    }
  }
}
