/** Google's DataStoreFactory and TokenStore in a vault. Each class needs only its own library. */
@NullMarked
package dev.cachette.google;

import org.jspecify.annotations.NullMarked;
