package dev.cachette.release;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayeringTest {
  /** From the bottom up, as in docs/architecture.md. */
  private static final List<String> LAYERS =
      List.of(
          ".timing",
          ".io",
          ".backend",
          ".record",
          ".codec",
          ".seal",
          ".scope",
          ".watch .cache .maintenance .lease",
          ".context",
          "",
          ".internals",
          ".live .lock .refresh .leader .sync");

  private static final JavaClasses CLASSES = new ClassFileImporter().importPackages("dev.cachette");

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void noLayerOfCoreKnowsOneAboveIt() {
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(layer, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(layer + 1, LAYERS.size())))
          .check(CLASSES);
    }
  }

  private static String[] packages(List<String> layers) {
    return layers.stream()
        .flatMap(layer -> Arrays.stream(layer.split(" ", -1)))
        .map(name -> "dev.cachette" + name)
        .toArray(String[]::new);
  }

  @Test
  void onlyCryptoAndTwoKeySourcesTouchACipher() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.cachette.crypto..",
            "dev.cachette.keystore.linux",
            "dev.cachette.pkcs11",
            "dev.cachette.testkit")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("javax.crypto..", "org.bouncycastle..")
        .check(CLASSES);
  }
}
