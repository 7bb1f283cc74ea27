/**
 * The whole library on real backends: under faults, kills and races, and against its stored format.
 */
package dev.cachette.proofs;
