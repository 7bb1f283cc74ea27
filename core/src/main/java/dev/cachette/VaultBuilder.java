package dev.cachette;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.codec.ForeignMapper;
import dev.cachette.codec.JsonSupport;
import dev.cachette.codec.RoundTripChecker;
import dev.cachette.codec.StandardMapper;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.seal.BackendSelector;
import dev.cachette.seal.HeaderGuard;
import dev.cachette.seal.VaultOpener;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settings for opening a vault. Giving one twice throws {@link IllegalStateException}. */
public final class VaultBuilder {
  private final List<Backend> backends;
  private final BuilderSettings given = new BuilderSettings();
  private Clock clock = Clock.systemUTC();
  private Duration timeout = Duration.ofSeconds(30);
  private @Nullable ObjectMapper mapper;
  private @Nullable ForeignMapper binding;
  private boolean strictTypes;
  private Consumer<? super Throwable> onFailure = Scheduler::log;
  private @Nullable CachePolicy cache;
  private boolean readOnly;
  private boolean sweeps = true;
  private @Nullable UUID expectedId;
  private @Nullable Path witness;

  VaultBuilder(Backend backend, Backend... fallbacks) {
    backends = listOf(backend, fallbacks);
  }

  /**
   * Sets the clock that expiry goes by. Timeouts and leases do not use it. The default is the
   * system clock, which gives way to a server's own if the two are over 30 seconds apart. Any other
   * is taken as it is, but only {@link Maintenance#purge} deletes by it what is live by the
   * server's clock.
   */
  public VaultBuilder clock(Clock clock) {
    this.clock = given.once("clock", clock);
    return this;
  }

  /**
   * Sets how long a call may wait for the backend or for other writers. The default is 30 seconds.
   */
  public VaultBuilder timeout(Duration timeout) {
    this.timeout = given.positive("timeout", timeout);
    return this;
  }

  /**
   * Sets the mapper for JSON values, in place of all the defaults. To keep those, use {@link
   * #modules} instead.
   *
   * @throws IllegalArgumentException if it has default typing, by which data could pick classes
   */
  public VaultBuilder mapper(ObjectMapper mapper) {
    if (mapper.getDeserializationConfig().getDefaultTyper(null) != null) {
      throw new IllegalArgumentException(
          "The mapper has default typing on, which lets stored data pick classes. Use @JsonSubTypes instead.");
    }
    this.mapper = given.once("mapper", mapper);
    return this;
  }

  /**
   * Adds Jackson modules to the default mapper, which knows records, immutable classes, sealed
   * types, {@code java.time} and {@code Optional}, and refuses unknown members. Jackson's Kotlin
   * module is added by itself if it is present. This and {@link #mapper} exclude each other.
   *
   * @throws IllegalArgumentException if a module turns default typing on
   */
  public VaultBuilder modules(com.fasterxml.jackson.databind.Module... modules) {
    return mapper(StandardMapper.with(List.of(modules)));
  }

  /**
   * Has another library map JSON values. This, {@link #mapper} and {@link #modules} exclude each
   * other.
   */
  public VaultBuilder json(JsonBinding binding) {
    given.once("mapper", binding);
    this.binding =
        new ForeignMapper(
            binding::write,
            (json, type, unknown) ->
                unknown == null
                    ? binding.read(json, type)
                    : binding.readLeniently(json, type, unknown));
    return this;
  }

  /**
   * Reads every JSON value back before it is written, and refuses one that would not come back as
   * it is with {@link InvalidValueException}. Without this, the first write of a class and a few
   * later ones are checked, a flaw goes to the failure handler, and the write goes ahead.
   */
  public VaultBuilder strictTypes() {
    strictTypes = given.once("strict types setting", true);
    return this;
  }

  /**
   * Sets the handler of failures that no caller receives: a listener's, a background task's, or a
   * damaged record's that a listing passed over. The default logs a warning to {@code
   * dev.cachette}.
   */
  public VaultBuilder onFailure(Consumer<? super Throwable> handler) {
    onFailure = given.once("failure handler", handler);
    return this;
  }

  /** Keeps recent plaintext in memory. Transactions, listings and watchers never use it. */
  public VaultBuilder cache(CachePolicy policy) {
    cache = given.once("cache", policy);
    return this;
  }

  /** Writes nothing to the vault, not even to migrate or purge. */
  public VaultBuilder readOnly() {
    readOnly = given.once("read-only setting", true);
    return this;
  }

  /**
   * Deletes expired items only when {@link Maintenance#purge} is called. They are still never
   * returned. A vault with no cache, watcher, refresher or lock then leaves its backend alone
   * between calls, so that a database can scale to zero.
   */
  public VaultBuilder withoutSweeps() {
    sweeps = given.once("setting to turn sweeps off", false);
    return this;
  }

  /**
   * Refuses any vault but the one with this {@linkplain Vault#id id}. An open throws {@link
   * DamagedException} on another vault, before any secret is asked for, and on an empty backend,
   * where nothing is created.
   */
  public VaultBuilder expectId(UUID id) {
    expectedId = given.once("expected id", id);
    return this;
  }

  /**
   * Remembers in a small local file which vault this is and how far its header has come. The first
   * open writes it, even a read-only one, and it moves only forward. An open then throws {@link
   * DamagedException} on another vault, an older or forked header, or an empty backend, where
   * nothing is created. So a removed slot cannot be brought back. It does not cover single records.
   *
   * <p>The file holds no secret, and processes may share it. Keep it where those who can write to
   * the backend cannot, in a folder that this process can write to.
   */
  public VaultBuilder witness(Path file) {
    witness = given.once("witness", file);
    return this;
  }

  /** Does as {@link Vault#create}. */
  public Vault create(KeySource source, KeySource... more) {
    return start(false, true, listOf(source, more));
  }

  /** Does as {@link Vault#open}. */
  public Vault open(KeySource source, KeySource... more) {
    return start(true, false, listOf(source, more));
  }

  /** Does as {@link Vault#openOrCreate}. */
  public Vault openOrCreate(KeySource source, KeySource... more) {
    return start(true, true, listOf(source, more));
  }

  /**
   * Opens or makes a desktop app's vault by a keystore, and asks the user where that is not enough.
   * Nothing falls back unasked.
   *
   * <ul>
   *   <li>A new vault gets a slot in the keystore. If that is unavailable, the user chooses a
   *       passphrase.
   *   <li>While the vault is empty and has no recovery key, one is offered.
   *   <li>If the keystore does not open it, the user is asked for the passphrase or the recovery
   *       key.
   *   <li>If the keystore had lost its key, it gets a new slot. Should that fail, the vault still
   *       opens, and the failure handler is told.
   * </ul>
   *
   * <p>If the user declines, it throws the failure that led to the question.
   */
  public Vault openInteractively(KeySource keystore, UnlockPrompts prompts) {
    return new InteractiveOpener(this, requireNonNull(keystore), requireNonNull(prompts), readOnly)
        .open();
  }

  boolean findsVault() {
    for (Backend backend : backends) {
      try (Backend.Session session = backend.connect(timeout)) {
        if (VaultOpener.findHeader(session).isPresent()) {
          return true;
        }
      } catch (BackendUnavailableException passedOver) {
        // The open that follows meets this too, and reports it.
      }
    }
    return false;
  }

  private Vault start(boolean mayOpen, boolean mayCreate, List<KeySource> sources) {
    VaultClock time = new VaultClock(clock);
    Scheduler scheduler = new Scheduler(time::millis, onFailure);
    HeaderGuard guard = new HeaderGuard(expectedId, witness, timeout);
    BackendSelector.Taken taken;
    try {
      taken =
          new BackendSelector(
                  sources,
                  mayOpen,
                  mayCreate,
                  readOnly,
                  guard,
                  time,
                  timeout,
                  scheduler::report,
                  scheduler.meters(),
                  scheduler::dedicate)
              .take(backends);
    } catch (RuntimeException | Error e) {
      scheduler.close();
      throw e;
    }
    VaultContext context = VaultContext.of(taken.records(), time, timeout, scheduler);
    JsonSupport json =
        new JsonSupport(mapper, binding, new RoundTripChecker(strictTypes, scheduler::report));
    try {
      Vault vault =
          new OpenVault(
              context, taken.backend(), json, cache == null ? null : cache.start(context));
      if (sweeps && !readOnly) {
        context.sweeper().start();
      }
      return vault;
    } catch (RuntimeException e) {
      context.close();
      throw e;
    }
  }

  static <T> List<T> listOf(T first, T[] more) {
    return Stream.concat(Stream.of(first), Arrays.stream(more))
        .map(Objects::requireNonNull)
        .toList();
  }
}
