package dev.cachette.aws;

import dev.cachette.backend.ObjectStore;
import dev.cachette.fixtures.Service;
import dev.cachette.testkit.ObjectStoreContract;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import software.amazon.awssdk.services.s3.S3Client;

/** The whole kit on SeaweedFS, which is a real store, but not Amazon's. */
@Tag("extended")
class S3Test extends ObjectStoreContract {
  private static Service server;
  private static S3Client client;

  @BeforeAll
  static void start() {
    server = Service.seaweed();
    client = S3.compatible(server.url());
    client.createBucket(request -> request.bucket("vaults"));
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @Override
  protected ObjectStore newStore() {
    return new S3Object(client, "vaults", "ключ " + UUID.randomUUID());
  }
}
