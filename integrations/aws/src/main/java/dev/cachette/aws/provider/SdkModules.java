package dev.cachette.aws.provider;

/** The application chooses the SDK's modules, and their version. */
final class SdkModules {
  private SdkModules() {}

  static void require(String service, String client) {
    if (SdkModules.class
            .getClassLoader()
            .getResource("software/amazon/awssdk/services/" + service + "/" + client + ".class")
        == null) {
      throw new IllegalArgumentException(
          "This needs the artifact software.amazon.awssdk:"
              + service
              + ". Add it to the dependencies.");
    }
  }
}
