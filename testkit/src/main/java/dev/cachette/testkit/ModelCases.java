package dev.cachette.testkit;

import dev.cachette.backend.Backend;
import dev.cachette.testkit.VaultModel.ModelStorage;
import dev.cachette.testkit.VaultModel.Write;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;
import org.junit.jupiter.api.Test;

/** Random lives of a vault, compared with a plain map after every step. */
abstract class ModelCases {
  private final Supplier<Backend> backends;

  ModelCases(Supplier<Backend> backends) {
    this.backends = backends;
  }

  private record Step(String description, Consumer<VaultModel> action) {
    @Override
    public String toString() {
      return "\n  " + description;
    }
  }

  @Test
  void vaultBehavesAsAMapWhateverHappensToItsKeys() {
    Trials.forAll(
        8,
        () -> steps().list().ofMaxSize(80).withSizeDistribution(RandomDistribution.uniform()),
        steps -> {
          try (VaultModel model = new VaultModel(backends.get())) {
            for (Step step : steps) {
              step.action().accept(model);
              model.compare();
            }
          }
        });
  }

  private static Arbitrary<Step> steps() {
    Arbitrary<ModelStorage> places = Arbitraries.of(ModelStorage.class);
    Arbitrary<Integer> slots = Arbitraries.integers().between(0, 5);
    Arbitrary<Boolean> flags = Arbitraries.of(false, true);
    Arbitrary<Write> writes =
        Combinators.combine(
                Arbitraries.of(Write.Verb.class),
                Arbitraries.of(VaultModel.NAMES),
                Arbitraries.strings().alpha().withChars("\u00e9\u4e2d").ofMaxLength(200),
                Arbitraries.of(1, 2, 100))
            .as(Write::new);
    return Arbitraries.frequencyOf(
        Tuple.of(
            10,
            Combinators.combine(places, writes)
                .as(
                    (place, write) ->
                        new Step(place + ": " + write, model -> model.write(place, write)))),
        Tuple.of(
            6,
            Combinators.combine(places, writes.list().ofMaxSize(5), flags)
                .as(
                    (place, list, aborts) ->
                        new Step(
                            place + (aborts ? ": abort " : ": commit ") + list,
                            model -> model.transact(place, list, aborts)))),
        Tuple.of(1, places.map(place -> new Step(place + ": clear", model -> model.clear(place)))),
        Tuple.of(
            4,
            Arbitraries.of(1, 999, 1000, 61_000)
                .map(
                    millis ->
                        new Step(
                            "wait " + millis + " ms",
                            model -> model.pass(Duration.ofMillis(millis))))),
        Tuple.of(1, Arbitraries.just(new Step("purge", VaultModel::purge))),
        Tuple.of(1, Arbitraries.just(new Step("rotate", VaultModel::rotate))),
        Tuple.of(1, Arbitraries.just(new Step("add a slot", VaultModel::addSlot))),
        Tuple.of(
            1, slots.map(slot -> new Step("remove slot " + slot, model -> model.removeSlot(slot)))),
        Tuple.of(
            1,
            slots.map(slot -> new Step("replace slot " + slot, model -> model.replaceSlot(slot)))),
        Tuple.of(
            2,
            Combinators.combine(slots, flags)
                .as(
                    (slot, cached) ->
                        new Step(
                            "reopen by slot " + slot + (cached ? " with a cache" : ""),
                            model -> model.reopen(slot, cached)))));
  }
}
