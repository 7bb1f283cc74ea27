package dev.cachette.keystore.linux;

import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Wipe;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.interfaces.DHPublicKey;
import javax.crypto.spec.DHParameterSpec;
import javax.crypto.spec.DHPublicKeySpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * One side of the only encryption that the Secret Service specifies. It keeps secrets out of logs
 * and bus monitors; it authenticates nobody.
 */
final class TransportCipher {
  static final String ALGORITHM = "dh-ietf1024-sha256-aes128-cbc-pkcs7";
  static final int BLOCK = 16;
  private static final int LENGTH = 128;

  /** The Second Oakley Group of RFC 2409. */
  private static final BigInteger PRIME =
      new BigInteger(
          "FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74"
              + "020BBEA63B139B22514A08798E3404DDEF9519B3CD3A431B302B0A6DF25F1437"
              + "4FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6F406B7ED"
              + "EE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF",
          16);

  private final KeyPair pair;

  TransportCipher() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("DH");
    generator.initialize(new DHParameterSpec(PRIME, BigInteger.TWO));
    pair = generator.generateKeyPair();
  }

  /** Unsigned, big-endian and of full length, without which KWallet refuses it. */
  byte[] publicKey() {
    byte[] signed = ((DHPublicKey) pair.getPublic()).getY().toByteArray();
    byte[] padded = new byte[LENGTH];
    int length = Math.min(LENGTH, signed.length);
    System.arraycopy(signed, signed.length - length, padded, LENGTH - length, length);
    return padded;
  }

  /**
   * Whether KWallet would derive another key. It drops a leading zero of the shared secret (KDE bug
   * 514194), and takes a leading 0xff of our public key for a sign.
   */
  boolean isAmbiguous(byte[] peer) throws GeneralSecurityException {
    byte[] shared = shared(peer);
    boolean zero = shared[0] == 0;
    Wipe.bytes(shared);
    return zero || publicKey()[0] == (byte) 0xff;
  }

  private byte[] shared(byte[] peer) throws GeneralSecurityException {
    KeyAgreement agreement = KeyAgreement.getInstance("DH");
    agreement.init(pair.getPrivate());
    agreement.doPhase(
        KeyFactory.getInstance("DH")
            .generatePublic(new DHPublicKeySpec(new BigInteger(1, peer), PRIME, BigInteger.TWO)),
        true);
    return agreement.generateSecret();
  }

  /** Encrypts or decrypts, by a mode of {@link Cipher}, under the key shared with the peer. */
  byte[] apply(int mode, byte[] peer, byte[] iv, byte[] input) throws GeneralSecurityException {
    byte[] shared = shared(peer);
    byte[] key = Hkdf.derive(shared, new byte[0], new byte[0], BLOCK);
    try {
      Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
      cipher.init(mode, new SecretKeySpec(key, "AES"), new IvParameterSpec(iv));
      return cipher.doFinal(input);
    } finally {
      Wipe.bytes(shared);
      Wipe.bytes(key);
    }
  }
}
