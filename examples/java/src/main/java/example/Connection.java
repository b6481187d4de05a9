package example;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Kafka's own client properties, and railcst.topic.prefix if it is not "railcst". */
public record Connection(Properties properties) {

  public static Connection load(Path file) throws IOException {
    var properties = new Properties();
    properties.put("auto.offset.reset", "earliest");
    properties.put("enable.auto.commit", "false");
    try (var reader = Files.newBufferedReader(file)) {
      properties.load(reader);
    }
    return new Connection(properties);
  }

  public String topic(String name) {
    return properties.getProperty("railcst.topic.prefix", "railcst") + "." + name;
  }

  public KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  public KafkaConsumer<byte[], byte[]> consumer() {
    return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }
}
