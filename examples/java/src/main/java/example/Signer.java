package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;

/** The two headers of an inbound message, from an Ed25519 key pair in PEM files. */
public record Signer(PrivateKey key, String keyId) {

  public static Signer load(Path privatePem, Path publicPem)
      throws IOException, GeneralSecurityException {
    var key = KeyFactory.getInstance("Ed25519").generatePrivate(new PKCS8EncodedKeySpec(der(privatePem)));
    // The encoded public key ends in its 32 raw bytes.
    byte[] encoded = der(publicPem);
    byte[] raw = Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length);
    byte[] hash = MessageDigest.getInstance("SHA-256").digest(raw);
    return new Signer(key, HexFormat.of().formatHex(hash).substring(0, 16));
  }

  private static byte[] der(Path pem) throws IOException {
    return Base64.getMimeDecoder().decode(Files.readString(pem).replaceAll("-----.*?-----", ""));
  }

  public String sign(String topic, byte[] value) throws GeneralSecurityException {
    var signature = Signature.getInstance("Ed25519");
    signature.initSign(key);
    signature.update((topic + "\n").getBytes(UTF_8));
    signature.update(value);
    return Base64.getEncoder().encodeToString(signature.sign());
  }

  /** Signer KEY.pem PUBLIC.pem TOPIC FILE prints the key's id and the file's signature. */
  public static void main(String[] arguments) throws Exception {
    var signer = load(Path.of(arguments[0]), Path.of(arguments[1]));
    byte[] value = Files.readAllBytes(Path.of(arguments[3]));
    System.out.println(signer.keyId() + " " + signer.sign(arguments[2], value));
  }
}
