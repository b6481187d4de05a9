package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Submit CLIENT.properties KEY.pem PUBLIC.pem FILE signs and sends a return, and prints the reply. */
public final class Submit {
  private static final ObjectMapper JSON = new ObjectMapper();

  public static void main(String[] arguments) throws Exception {
    var connection = Connection.load(Path.of(arguments[0]));
    var signer = Signer.load(Path.of(arguments[1]), Path.of(arguments[2]));
    // Keep the id when you send a message again: it is then stored only once.
    String id = UUID.randomUUID().toString();
    send(connection, signer, message(id, Path.of(arguments[3])));
    JsonNode reply = replyTo(connection, id);
    System.out.println(reply.toPrettyString());
    System.exit(reply.get("status").asText().equals("accepted") ? 0 : 2);
  }

  private static byte[] message(String id, Path file) throws Exception {
    String content = Base64.getEncoder().encodeToString(Files.readAllBytes(file));
    var attached = Map.of("name", file.getFileName().toString(), "base64", content);
    return JSON.writeValueAsBytes(Map.of("id", id, "files", List.of(attached)));
  }

  private static void send(Connection connection, Signer signer, byte[] value) throws Exception {
    String topic = connection.topic("inbound");
    // One Kafka key for all of a sender's messages keeps them in order.
    byte[] keyId = signer.keyId().getBytes(UTF_8);
    var record = new ProducerRecord<>(topic, keyId, value);
    record.headers().add("railcst-key", keyId);
    record.headers().add("railcst-signature", signer.sign(topic, value).getBytes(UTF_8));
    boolean inTransaction = connection.properties().containsKey("transactional.id");
    try (var producer = connection.producer()) {
      if (inTransaction) {
        producer.initTransactions();
        producer.beginTransaction();
      }
      producer.send(record).get();
      if (inTransaction) {
        producer.commitTransaction();
      }
    }
  }

  private static JsonNode replyTo(Connection connection, String id) throws Exception {
    String topic = connection.topic("replies");
    try (var consumer = connection.consumer()) {
      var partitions = consumer.partitionsFor(topic).stream();
      consumer.assign(partitions.map(each -> new TopicPartition(topic, each.partition())).toList());
      Instant deadline = Instant.now().plusSeconds(120);
      while (Instant.now().isBefore(deadline)) {
        for (var record : consumer.poll(Duration.ofSeconds(1))) {
          JsonNode reply = JSON.readTree(record.value()).get("data");
          if (id.equals(reply.path("message_id").asText())) {
            return reply;
          }
        }
      }
    }
    throw new TimeoutException("no reply to message " + id);
  }
}
