package dev.cachette.examples.desktop;

import javafx.application.Application;

/**
 * Starts the client. From a shaded jar, JavaFX refuses a main class that extends {@link
 * Application}.
 */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    Application.launch(MailClient.class, arguments);
  }
}
