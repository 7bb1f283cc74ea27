/** A key in an HSM or another PKCS#11 token as a key source. */
@NullMarked
package dev.cachette.pkcs11;

import org.jspecify.annotations.NullMarked;
