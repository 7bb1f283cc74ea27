/** The transit engine of HashiCorp Vault or OpenBao as a key source. */
@NullMarked
package dev.cachette.hashicorp;

import org.jspecify.annotations.NullMarked;
