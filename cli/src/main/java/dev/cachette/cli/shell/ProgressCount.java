package dev.cachette.cli.shell;

/**
 * Shows how far a job of unknown size is, on standard error if that is a terminal. Closing erases
 * it. Safe for threads.
 */
public final class ProgressCount implements AutoCloseable {
  private final Shell shell;
  private final String label;
  private int drawn;
  private boolean closed;

  public ProgressCount(Shell shell, String label) {
    this.shell = shell;
    this.label = label;
  }

  public synchronized void show(long done, long toSend) {
    if (!closed && shell.err().isTerminal()) {
      String text = label + ": " + done + " done, " + toSend + " to send";
      drawn = Math.max(drawn, text.length());
      shell.remark("\r" + text + " ".repeat(drawn - text.length()));
    }
  }

  @Override
  public synchronized void close() {
    if (!closed && drawn > 0) {
      shell.remark("\r" + " ".repeat(drawn) + "\r");
    }
    closed = true;
  }
}
