package dev.cachette.benchmarks;

import static java.util.Objects.requireNonNull;

import com.amazonaws.encryptionsdk.AwsCrypto;
import com.amazonaws.encryptionsdk.CryptoAlgorithm;
import com.amazonaws.encryptionsdk.jce.JceMasterKey;
import com.google.crypto.tink.Aead;
import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.RegistryConfiguration;
import com.google.crypto.tink.aead.AeadConfig;
import com.google.crypto.tink.aead.KmsEnvelopeAead;
import com.google.crypto.tink.aead.PredefinedAeadParameters;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.keyring.NewSlot;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Randomness;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One envelope, beside bare AES-GCM and two envelope libraries. Each binds associated data. */
@State(Scope.Benchmark)
public class SealingBenchmark {
  private static final byte[] ID = new byte[32];

  @Param({"1024"})
  public int size;

  @Param({"cachette", "jdk", "tink", "aws"})
  public String who = "";

  private Supplier<Sealer> sealers = Jdk::new;

  interface Sealer {
    byte[] seal(byte[] plaintext) throws GeneralSecurityException;

    byte[] open(byte[] sealed) throws GeneralSecurityException;
  }

  /** Threads share one keyring, as they share one vault. A bare cipher cannot be shared. */
  @Setup
  public void choose() throws GeneralSecurityException {
    if (!who.equals("jdk")) {
      Sealer shared =
          switch (who) {
            case "tink" -> Tink.create();
            case "aws" -> Aws.create();
            case "hkdf" -> new OnlyHkdf(ThreadLocal.withInitial(Hkdf::new));
            default -> new Cachette(new Vaults().open());
          };
      sealers = () -> shared;
    }
  }

  @State(Scope.Thread)
  public static class SealingThread {
    Sealer sealer = new Jdk();
    byte[] plaintext = {};
    byte[] sealed = {};

    @Setup
    public void prepare(SealingBenchmark shared) throws GeneralSecurityException {
      sealer = shared.sealers.get();
      plaintext = SampleData.bytes(shared.size);
      sealed = sealer.seal(plaintext);
      if (!Arrays.equals(plaintext, sealer.open(sealed))) {
        throw new IllegalStateException("It does not open what it sealed.");
      }
    }
  }

  @Benchmark
  public byte[] seal(SealingThread caller) throws GeneralSecurityException {
    return caller.sealer.seal(caller.plaintext);
  }

  @Benchmark
  public byte[] open(SealingThread caller) throws GeneralSecurityException {
    return caller.sealer.open(caller.sealed);
  }

  /** Envelopes from more writers than a reader keeps keys for. Tink has a key for each anyway. */
  @State(Scope.Thread)
  public static class ManyWriters {
    Sealer sealer = new Jdk();
    SampleData.Cycle<byte[]> sealed = new SampleData.Cycle<>(List.of());

    @Setup
    public void prepare(SealingBenchmark shared) throws GeneralSecurityException {
      Vaults vaults = new Vaults();
      boolean ours = shared.who.equals("cachette");
      sealer = ours ? new Cachette(vaults.open()) : shared.sealers.get();
      List<byte[]> envelopes = new ArrayList<>();
      for (int i = 0; i < 200; i++) {
        envelopes.add(
            (ours ? new Cachette(vaults.open()) : sealer).seal(SampleData.bytes(shared.size)));
      }
      sealed = new SampleData.Cycle<>(envelopes);
    }
  }

  @Benchmark
  public byte[] openUncached(ManyWriters reader) throws GeneralSecurityException {
    return reader.sealer.open(reader.sealed.next());
  }

  private static final class Vaults {
    private final UUID id = UUID.randomUUID();
    private final NewSlot slot = NewSlot.enrol(RecoveryKey.generate(), id, 0);
    private final byte[] header = Keyring.firstHeader(id, List.of(slot));

    Keyring open() {
      return Keyring.unlock(header, slot);
    }
  }

  private record Cachette(Keyring keyring) implements Sealer {
    @Override
    public byte[] seal(byte[] plaintext) {
      return keyring.seal(ID, plaintext);
    }

    @Override
    public byte[] open(byte[] sealed) {
      return requireNonNull(keyring.open(ID, sealed));
    }
  }

  /** The part of an uncached open that derives the data key and its commitment. */
  private record OnlyHkdf(ThreadLocal<Hkdf> hkdf) implements Sealer {
    private static final byte[] SALT = new byte[24];
    private static final byte[] INFO = new byte[35];

    @Override
    public byte[] seal(byte[] plaintext) {
      return plaintext;
    }

    @Override
    public byte[] open(byte[] sealed) {
      return hkdf.get().deriveAgain(ID, SALT, INFO, 64);
    }
  }

  /** The least that AES-GCM can cost: one key, one cipher, and a counter for a nonce. */
  private static final class Jdk implements Sealer {
    private final SecretKeySpec key = new SecretKeySpec(Randomness.bytes(32), "AES");
    private final Cipher cipher;
    private long count;

    Jdk() {
      try {
        cipher = Cipher.getInstance("AES/GCM/NoPadding");
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public byte[] seal(byte[] plaintext) throws GeneralSecurityException {
      byte[] sealed = ByteBuffer.allocate(12 + plaintext.length + 16).putLong(++count).array();
      start(Cipher.ENCRYPT_MODE, sealed);
      cipher.doFinal(plaintext, 0, plaintext.length, sealed, 12);
      return sealed;
    }

    @Override
    public byte[] open(byte[] sealed) throws GeneralSecurityException {
      start(Cipher.DECRYPT_MODE, sealed);
      return cipher.doFinal(sealed, 12, sealed.length - 12);
    }

    private void start(int mode, byte[] sealed) throws GeneralSecurityException {
      cipher.init(mode, key, new GCMParameterSpec(128, sealed, 0, 12));
      cipher.updateAAD(ID);
    }
  }

  private record Tink(Aead aead) implements Sealer {
    static Tink create() throws GeneralSecurityException {
      AeadConfig.register();
      Aead local =
          KeysetHandle.newBuilder()
              .addEntry(
                  KeysetHandle.generateEntryFromParameters(PredefinedAeadParameters.AES256_GCM)
                      .withRandomId()
                      .makePrimary())
              .build()
              .getPrimitive(RegistryConfiguration.get(), Aead.class);
      return new Tink(KmsEnvelopeAead.create(PredefinedAeadParameters.AES256_GCM, local));
    }

    @Override
    public byte[] seal(byte[] plaintext) throws GeneralSecurityException {
      return aead.encrypt(plaintext, ID);
    }

    @Override
    public byte[] open(byte[] sealed) throws GeneralSecurityException {
      return aead.decrypt(sealed, ID);
    }
  }

  /** A local wrapping key, so that nothing leaves the process. */
  @SuppressWarnings(
      "deprecation") // Master keys are the SDK's quicker route; its keyrings add a layer.
  private record Aws(AwsCrypto crypto, JceMasterKey key) implements Sealer {
    static Aws create() {
      return new Aws(
          AwsCrypto.builder()
              .withEncryptionAlgorithm(CryptoAlgorithm.ALG_AES_256_GCM_HKDF_SHA512_COMMIT_KEY)
              .build(),
          JceMasterKey.getInstance(
              new SecretKeySpec(Randomness.bytes(32), "AES"), "local", "key", "AES/GCM/NoPadding"));
    }

    @Override
    public byte[] seal(byte[] plaintext) {
      return crypto.encryptData(key, plaintext, Map.of("id", "record")).getResult();
    }

    @Override
    public byte[] open(byte[] sealed) {
      return crypto.decryptData(key, sealed).getResult();
    }
  }
}
