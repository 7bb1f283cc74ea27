package dev.cachette.scenarios;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.function.Executable;

/** Short ways to say what a test does with a backend. */
public final class BackendSteps {
  /** Ends a failing test. Nothing is timed by it. */
  public static final Duration PATIENCE = Duration.ofSeconds(60);

  /** The timeout of a call that is meant to run out of time. */
  public static final Duration BRIEF = Duration.ofMillis(300);

  public static final RecordId A = id(1);
  public static final RecordId B = id(2);

  private BackendSteps() {}

  public static RecordId id(int number) {
    return RecordId.of(ByteBuffer.allocate(RecordId.LENGTH).putInt(number).array());
  }

  public static StoredRecord record(RecordId id, byte[] bytes) {
    return new StoredRecord(id, UUID.randomUUID(), bytes, StoredRecord.NEVER);
  }

  public static Batch putting(RecordId id, String text) {
    return new Batch(List.of(), List.of(record(id, text.getBytes(UTF_8))), List.of());
  }

  /** Returns a batch that would fail its check if it were sent a second time. */
  public static Batch inserting(RecordId id, String text) {
    return new Batch(List.of(new Batch.Check(id, null)), putting(id, text).puts(), List.of());
  }

  public static void put(Session session, RecordId id, String text) {
    assertTrue(session.commit(putting(id, text), PATIENCE));
  }

  /** Returns a record's bytes as text, or "absent". */
  public static String text(Session session, RecordId id) {
    return session.read(id).map(record -> new String(record.bytes(), UTF_8)).orElse("absent");
  }

  /** Writes, reads, scans, purges, deletes and is told of it. */
  public static void useFully(Backend backend) {
    try (Session session = backend.connect(PATIENCE)) {
      RecordingListener heard = RecordingListener.from(session);
      // More often than a driver runs a statement before it prepares it on the server.
      for (int round = 0; round < 8; round++) {
        put(session, A, "value " + round);
        assertEquals("value " + round, text(session, A));
      }
      heard.await(A);
      StoredRecord due = new StoredRecord(B, UUID.randomUUID(), new byte[1], 5);
      assertTrue(session.commit(new Batch(List.of(), List.of(due), List.of(A)), PATIENCE));
      heard.await(B);
      assertEquals(1, session.scan(RecordId.FIRST, RecordId.LAST, 9).size());
      assertEquals(1, session.purge(5));
    }
  }

  /** Expects a first read to be refused in the given words, and returns the whole stack trace. */
  public static String refusal(Backend backend, String words) {
    try (Session session = backend.connect(PATIENCE)) {
      return trace(fails(BackendUnavailableException.class, words, () -> session.read(A)));
    }
  }

  public static <T extends Throwable> T fails(Class<T> type, String words, Executable call) {
    T failure = assertThrows(type, call);
    assertTrue(String.valueOf(failure.getMessage()).contains(words), failure.getMessage());
    return failure;
  }

  public static String trace(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  public static void until(String what, BooleanSupplier condition) {
    Deadline deadline = Deadline.after(PATIENCE);
    while (!condition.getAsBoolean()) {
      assertFalse(deadline.passed(), "Still waiting until " + what);
      deadline.pause(10_000_000);
    }
  }

  /** Repeats a call for as long as the backend is unavailable. */
  public static void onceAvailable(Runnable call) {
    until(
        "the backend is available",
        () -> {
          try {
            call.run();
            return true;
          } catch (BackendUnavailableException e) {
            return false;
          }
        });
  }

  /** Runs a task on many threads at once, and waits for them all. */
  public static void together(int threads, IntConsumer task) {
    Phaser start = new Phaser(threads);
    IntStream.range(0, threads)
        .mapToObj(
            number ->
                CompletableFuture.runAsync(
                    () -> {
                      start.arriveAndAwaitAdvance();
                      task.accept(number);
                    },
                    work -> new Thread(work).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** Interrupts a call once a condition holds, and expects it to fail with its flag still set. */
  public static void failsWhenInterrupted(
      Class<? extends Throwable> type, BooleanSupplier blocked, Executable call) {
    Thread caller = Thread.currentThread();
    CompletableFuture<Void> interrupter =
        CompletableFuture.runAsync(
            () -> {
              until("the call is blocked", blocked);
              caller.interrupt();
            },
            work -> new Thread(work).start());
    try {
      assertThrows(type, call);
      assertTrue(caller.isInterrupted());
    } finally {
      interrupter.join();
      Thread.interrupted();
    }
  }

  /** Returns the first block of code in a language from a page of the manual. */
  public static String documented(String page, String language) throws IOException {
    String text = Files.readString(Path.of("../../docs", page));
    int start = text.indexOf("```" + language + "\n") + language.length() + 4;
    return text.substring(start, text.indexOf("```", start));
  }
}
