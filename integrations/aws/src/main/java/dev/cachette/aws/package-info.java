/** A vault in an S3 object, and AWS KMS as a key source. */
@NullMarked
package dev.cachette.aws;

import org.jspecify.annotations.NullMarked;
