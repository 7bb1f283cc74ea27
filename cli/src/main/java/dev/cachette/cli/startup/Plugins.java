package dev.cachette.cli.startup;

import dev.cachette.cli.shell.CommandFailure;
import java.io.File;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import org.jspecify.annotations.Nullable;

/** Backends and key sources in jars that are not part of the archive. */
public final class Plugins {
  private Plugins() {}

  /** Lets this thread, and those that it starts, find what the jars in a folder provide. */
  public static void load(@Nullable String folder) {
    if (folder == null || folder.isEmpty()) {
      return;
    }
    File[] jars = new File(folder).listFiles((parent, name) -> name.endsWith(".jar"));
    if (jars == null) {
      throw CommandFailure.badInput("CACHETTE_PLUGINS is not a folder that can be read.");
    }
    URL[] urls = new URL[jars.length];
    try {
      for (int i = 0; i < jars.length; i++) {
        urls[i] = jars[i].toURI().toURL();
      }
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
    Thread.currentThread()
        .setContextClassLoader(new URLClassLoader(urls, Plugins.class.getClassLoader()));
  }
}
