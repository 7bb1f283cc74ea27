package dev.cachette.scenarios;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Collects everything that the library and a driver log, at every level, until it is closed. */
public final class LogCapture extends Handler implements AutoCloseable {
  private final List<Logger> loggers =
      List.of(Logger.getLogger("dev.cachette"), Logger.getLogger("org.postgresql"));
  private final Formatter formatter = new SimpleFormatter();
  private final List<LogRecord> records = new CopyOnWriteArrayList<>();

  public LogCapture() {
    for (Logger logger : loggers) {
      logger.setLevel(Level.ALL);
      logger.setUseParentHandlers(false);
      logger.addHandler(this);
    }
  }

  public List<String> atLeast(Level level) {
    return records.stream()
        .filter(record -> record.getLevel().intValue() >= level.intValue())
        .map(formatter::format)
        .toList();
  }

  @Override
  public void publish(LogRecord record) {
    records.add(record);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    for (Logger logger : loggers) {
      logger.setLevel(null);
      logger.setUseParentHandlers(true);
      logger.removeHandler(this);
    }
  }
}
