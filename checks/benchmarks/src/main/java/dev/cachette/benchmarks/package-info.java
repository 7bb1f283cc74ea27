/** Cachette beside its peers, each pair measured in one run. */
package dev.cachette.benchmarks;
