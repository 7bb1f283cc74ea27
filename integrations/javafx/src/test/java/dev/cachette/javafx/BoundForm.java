package dev.cachette.javafx;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.testkit.FaultyBackend;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import javafx.application.Platform;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;

/** Binds a text to an item under a real toolkit, and prints what it sees. */
final class BoundForm {
  private static final Item<String> NAME =
      Item.of("name", String.class).validatedBy(text -> text.startsWith("@"), "must start with @");

  private BoundForm() {}

  public static void main(String[] arguments) throws Exception {
    Platform.startup(() -> {});
    FaultyBackend backend = FaultyBackend.over(Backend.memory());
    try (Vault vault =
        Vault.builder(backend).onFailure(failure -> {}).create(RecoveryKey.generate())) {
      run(vault.bucket("form"), backend);
    } finally {
      Platform.exit();
    }
  }

  private static void run(Storage storage, FaultyBackend backend) throws Exception {
    storage.set(NAME, "@stored");
    StringProperty text = new SimpleStringProperty("");
    AtomicInteger offThread = new AtomicInteger();
    text.addListener(
        (source, before, after) -> offThread.addAndGet(Platform.isFxApplicationThread() ? 0 : 1));
    ItemProperty<String> property =
        onFx(
            () -> {
              ItemProperty<String> made = ItemProperty.of(storage, NAME);
              text.bindBidirectional(made);
              System.out.println(
                  "at first: " + text.get() + ", loaded " + made.loadedProperty().get());
              return made;
            });
    until(() -> onFx(property.loadedProperty()::get));
    System.out.println("loaded: " + onFx(text::get));

    AtomicInteger sets = new AtomicInteger();
    onFx(Executors.callable(() -> property.addListener(source -> sets.incrementAndGet())));
    type(text, "@typed");
    until(() -> storage.get(NAME).equals(Optional.of("@typed")));
    System.out.println("typed and stored: " + onFx(text::get) + ", set " + onFx(sets::get));

    storage.set(NAME, "@outside", Duration.ofHours(1));
    until(() -> onFx(text::get).equals("@outside"));
    System.out.println("from outside: @outside, written back " + storage.timeLeft(NAME).isEmpty());

    // In one turn of the FX thread, so that the first edit's echo comes after the second.
    onFx(Executors.callable(() -> List.of("@valid", "nope").forEach(text::set)));
    until(() -> storage.get(NAME).equals(Optional.of("@valid")));
    System.out.println(
        "invalid: "
            + onFx(text::get)
            + ", "
            + failure(property)
            + ", stored "
            + storage.get(NAME).orElseThrow());

    backend.goDown();
    type(text, "@lost");
    until(
        () -> onFx(() -> property.failureProperty().get() != null && !text.get().equals("@lost")));
    System.out.println("outage: " + failure(property) + ", shows " + onFx(text::get));
    backend.heal();

    type(text, null);
    until(() -> !storage.contains(NAME));
    System.out.println("removed by null: " + storage.names().isEmpty());

    storage.set(NAME, "@later");
    until(() -> "@later".equals(onFx(text::get)));
    onFx(Executors.callable(property::close));
    type(text, "@ignored");
    System.out.println("after closing: stored " + storage.get(NAME).orElseThrow());
    System.out.println(
        "off the FX thread: " + offThread + ", backend calls on it: " + onFx(backend::calls));
  }

  private static String failure(ItemProperty<?> property) throws Exception {
    return onFx(property.failureProperty()::get).getClass().getSimpleName();
  }

  private static void type(StringProperty text, String value) throws Exception {
    onFx(Executors.callable(() -> text.set(value)));
  }

  private static <T> T onFx(Callable<T> task) throws Exception {
    FutureTask<T> future = new FutureTask<>(task);
    Platform.runLater(future);
    return future.get();
  }

  private static void until(Callable<Boolean> condition) throws Exception {
    for (int tries = 0; !condition.call(); tries++) {
      assertTrue(tries < 6000, "It never happened.");
      LockSupport.parkNanos(5_000_000);
    }
  }
}
