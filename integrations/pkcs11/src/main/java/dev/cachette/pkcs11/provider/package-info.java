/** What {@code ServiceLoader} finds. */
@NullMarked
package dev.cachette.pkcs11.provider;

import org.jspecify.annotations.NullMarked;
