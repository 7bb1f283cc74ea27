package dev.cachette.aws.provider;

import dev.cachette.aws.S3;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendProvider;
import java.util.Set;

/** Takes the URLs that {@link S3#at} does. */
public final class S3Provider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("s3");
  }

  @Override
  public Backend at(String address) {
    SdkModules.require("s3", "S3Client");
    return S3.at(address);
  }
}
