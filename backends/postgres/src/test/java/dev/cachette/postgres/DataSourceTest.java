package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.BRIEF;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.until;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.scenarios.RecordingListener;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.ds.PGSimpleDataSource;

class DataSourceTest {
  private final TestSchema schema = new TestSchema();

  private HikariDataSource pool(int size, String options) {
    PGSimpleDataSource source = schema.dataSource();
    source.setOptions(options);
    HikariDataSource pool = new HikariDataSource();
    pool.setDataSource(source);
    pool.setMaximumPoolSize(size);
    pool.setAutoCommit(false);
    return pool;
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  @ParameterizedTest
  @ValueSource(strings = {"repeatable\\ read", "serializable"})
  void ofTwoCommitsThatExcludeEachOtherOneAppliesWhateverTheDefaultIsolation(String isolation) {
    try (HikariDataSource pool = pool(2, "-c default_transaction_isolation=" + isolation);
        Session session = Postgres.using(pool).connect(PATIENCE)) {
      for (int round = 0; round < 30; round++) {
        List<RecordId> pair = List.of(id(2 * round), id(2 * round + 1));
        together(
            2,
            thread ->
                session.commit(
                    new Batch(
                        List.of(new Batch.Check(pair.get(1 - thread), null)),
                        putting(pair.get(thread), "mine").puts(),
                        List.of()),
                    PATIENCE));
      }
      assertEquals("30", schema.sql("SELECT count(*) FROM cachette_records"));
    }
  }

  @ParameterizedTest
  @CsvSource({"off,on", "local,on", "remote_apply,remote_apply"})
  void commitIsSynchronousWhateverTheDefault(String given, String used) {
    schema.sql(
        PostgresTables.DDL
            + "ALTER TABLE cachette_records ADD mode text DEFAULT current_setting('synchronous_commit')");
    try (HikariDataSource pool = pool(1, "-c synchronous_commit=" + given);
        Session session = Postgres.using(pool).connect(PATIENCE)) {
      put(session, A, "value");
    }
    assertEquals(used, schema.sql("SELECT mode FROM cachette_records"));
  }

  @Test
  void connectionsGoBackAsTheyCame() throws SQLException {
    List<Connection> made = new CopyOnWriteArrayList<>();
    AtomicInteger out = new AtomicInteger();
    DataSource neverResetting =
        proxy(
            DataSource.class,
            (source, get, none) -> {
              Connection real = schema.dataSource().getConnection();
              real.setAutoCommit(false);
              real.setNetworkTimeout(Runnable::run, 54_321);
              made.add(real);
              out.incrementAndGet();
              return proxy(
                  Connection.class,
                  (self, method, arguments) ->
                      method.getName().equals("close")
                          ? out.decrementAndGet()
                          : method.invoke(real, arguments));
            });
    useFully(Postgres.using(neverResetting));
    assertEquals(0, out.get());
    for (Connection connection : made) {
      try (connection) {
        assertFalse(connection.getAutoCommit());
        assertEquals(54_321, connection.getNetworkTimeout());
        assertEquals("0", TestSchema.first(connection, "SHOW lock_timeout"));
        assertEquals("", TestSchema.first(connection, "SELECT pg_listening_channels()"));
      }
    }
  }

  @Test
  void poolOfOneIsSharedWithItsOwnerAndAWaitForItIsBounded() throws SQLException {
    try (HikariDataSource pool = pool(1, "");
        Session session = Postgres.using(pool).polling().connect(PATIENCE)) {
      RecordingListener heard = RecordingListener.from(session);
      together(12, thread -> put(session, A, "value"));
      heard.await(A);
      try (Connection owners = pool.getConnection()) {
        assertThrows(
            BackendUnavailableException.class, () -> session.commit(putting(A, "no"), BRIEF));
      }
      assertEquals("value", text(session, A));
    }
  }

  @Test
  void readOnlySourceRefusesWrites() {
    schema.sql(PostgresTables.DDL);
    try (HikariDataSource pool = pool(1, "-c default_transaction_read_only=on");
        Session session = Postgres.using(pool).connect(PATIENCE)) {
      assertThrows(ReadOnlyException.class, () -> put(session, A, "no"));
      assertEquals("absent", text(session, A));
    }
  }

  @Test
  void sourceThatQuotesItsUrlIsNotQuoted() {
    DataSource careless =
        proxy(
            DataSource.class,
            (source, get, none) -> DriverManager.getConnection("jdbc:nothing:?password=hunter2"));
    assertFalse(refusal(Postgres.using(careless), "SQLException").contains("hunter2"));
  }

  @Test
  void connectionGoesBackAfterItsCallAndAllListenersShareOne() {
    try (HikariDataSource pool = pool(10, "")) {
      List<Session> sessions =
          IntStream.range(0, 50)
              .mapToObj(n -> Postgres.using(pool).vault("v" + n).connect(PATIENCE))
              .toList();
      for (Session session : sessions) {
        put(session, A, "value");
        until("it has gone back", () -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
      }
      List<RecordingListener> listeners = sessions.stream().map(RecordingListener::from).toList();
      together(1000, n -> put(sessions.get(n % 50), id(n + 1), "value"));
      IntStream.range(0, 50).forEach(n -> listeners.get(n).await(id(n + 1)));
      until(
          "only the listener's is out",
          () -> pool.getHikariPoolMXBean().getActiveConnections() == 1);
      sessions.forEach(Session::close);
      assertEquals(0, pool.getHikariPoolMXBean().getActiveConnections());
    }
  }
}
