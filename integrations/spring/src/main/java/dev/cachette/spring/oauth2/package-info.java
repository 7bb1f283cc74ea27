/** Spring Security's authorized clients in the vault. */
@NullMarked
package dev.cachette.spring.oauth2;

import org.jspecify.annotations.NullMarked;
