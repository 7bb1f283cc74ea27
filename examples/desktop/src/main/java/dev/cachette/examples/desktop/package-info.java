/** A client that keeps its tokens in a bucket, under the OS keystore. */
package dev.cachette.examples.desktop;
