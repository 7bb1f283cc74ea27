import org.jspecify.annotations.NullMarked;

/** A desktop client, to read, run and package. */
@NullMarked
module dev.cachette.examples.desktop {
  requires dev.cachette.javafx;
  requires dev.cachette.keystore;
  requires dev.cachette.sqlite;
  requires javafx.controls;

  opens dev.cachette.examples.desktop to
      javafx.graphics,
      com.fasterxml.jackson.databind;
}
