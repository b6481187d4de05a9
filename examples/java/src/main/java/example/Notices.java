package example;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;

/** Notices CLIENT.properties prints each notice once, until it is stopped. It needs a group.id. */
public final class Notices {

  public static void main(String[] arguments) throws Exception {
    var connection = Connection.load(Path.of(arguments[0]));
    var json = new ObjectMapper();
    // Delivery is at least once. A real system keeps these ids in its database.
    var seen = new HashSet<String>();
    try (var consumer = connection.consumer()) {
      consumer.subscribe(List.of(connection.topic("notifications")));
      while (true) {
        var records = consumer.poll(Duration.ofSeconds(1));
        for (var record : records) {
          var notice = json.readTree(record.value());
          if (seen.add(notice.get("id").asText())) {
            System.out.println(notice);
          }
        }
        if (!records.isEmpty()) {
          consumer.commitSync();
        }
      }
    }
  }
}
