package dev.cachette.backend;

import java.util.Set;

/**
 * Lets {@link Backend#at} find a kind of backend. An implementation has a public constructor
 * without parameters, and is registered for {@link java.util.ServiceLoader}: in {@code
 * module-info.java}, and in {@code META-INF/services} for the class path. Making one should load no
 * driver.
 */
public interface BackendProvider {
  /**
   * Returns the schemes that it takes, in lower case and without the last colon, such as {@code
   * redis} or {@code jdbc:postgresql}. The empty string stands for a plain path.
   */
  Set<String> schemes();

  /**
   * Returns the backend at an address of one of those schemes, without contacting it.
   *
   * @throws IllegalArgumentException if the address is malformed. The message must not quote it, as
   *     it may hold a password.
   */
  Backend at(String address);
}
