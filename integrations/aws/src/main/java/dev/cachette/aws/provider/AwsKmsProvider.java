package dev.cachette.aws.provider;

import dev.cachette.aws.AwsKms;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySourceProvider;

/** Takes {@code aws-kms} URIs. */
public final class AwsKmsProvider implements KeySourceProvider {
  @Override
  public String scheme() {
    return "aws-kms";
  }

  @Override
  public KeySource at(String uri) {
    SdkModules.require("kms", "KmsClient");
    return AwsKms.at(uri);
  }
}
