import org.jspecify.annotations.NullMarked;

/** A vault in an S3 object, and AWS KMS as a key source. */
@NullMarked
module dev.cachette.aws {
  requires transitive dev.cachette;
  requires software.amazon.awssdk.awscore;
  requires software.amazon.awssdk.core;
  requires software.amazon.awssdk.http;
  requires software.amazon.awssdk.regions;
  requires software.amazon.awssdk.utils;
  requires static transitive software.amazon.awssdk.services.kms;
  requires static transitive software.amazon.awssdk.services.s3;

  exports dev.cachette.aws;

  provides dev.cachette.backend.BackendProvider with
      dev.cachette.aws.provider.S3Provider;
  provides dev.cachette.crypto.KeySourceProvider with
      dev.cachette.aws.provider.AwsKmsProvider;
}
