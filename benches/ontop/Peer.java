import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import it.unibz.inf.ontop.injection.OntopSQLOWLAPIConfiguration;
import it.unibz.inf.ontop.rdf4j.repository.OntopRepository;
import it.unibz.inf.ontop.rdf4j.repository.OntopRepositoryConnection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Properties;
import java.util.concurrent.Executors;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.rio.helpers.BasicWriterSettings;

/**
 * Serves Ontop's RDF4J API on loopback. Its arguments are a mapping, an ontology, and Ontop's settings as KEY=VALUE.
 * Each route takes a SPARQL query as the body of a POST.
 */
public final class Peer {
  /** One for each client of the heaviest load, so that only Ontop's own pool makes a request wait. */
  private static final int THREADS = 64;

  private final String mapping;
  private final String ontology;
  private final Properties settings = new Properties();

  private interface Route {
    void write(String query, OutputStream body) throws Exception;
  }

  private Peer(String[] arguments) {
    mapping = arguments[0];
    ontology = arguments[1];
    for (String setting : Arrays.copyOfRange(arguments, 2, arguments.length)) {
      String[] parts = setting.split("=", 2);
      settings.setProperty(parts[0], parts[1]);
    }
  }

  private OntopRepository load() {
    var configuration = OntopSQLOWLAPIConfiguration.defaultBuilder()
        .nativeOntopMappingFile(mapping)
        .ontologyFile(ontology)
        .properties(settings)
        .build();
    OntopRepository repository = OntopRepository.defaultRepository(configuration);
    repository.init();
    return repository;
  }

  /** Loads, and translates each query once that is in the folder which the property first.queries names. */
  private OntopRepository startUp() throws Exception {
    OntopRepository repository = load();
    String folder = System.getProperty("first.queries");
    if (folder == null) return repository;
    try (var files = Files.list(Path.of(folder)); var connection = repository.getConnection()) {
      for (Path file : files.sorted().toList()) sql(connection, Files.readString(file));
    }
    return repository;
  }

  /** Where Ontop finds that a query can have no answer, it ends its translation with this error and no SQL. */
  private static String sql(OntopRepositoryConnection connection, String query) {
    try {
      return connection.reformulateIntoNativeQuery(query);
    } catch (RuntimeException error) {
      if (!error.toString().contains("IQTree: EMPTY")) throw error;
      return "SELECT WHERE FALSE";
    }
  }

  private static byte[] millisecondsSince(long start) {
    return Double.toString((System.nanoTime() - start) / 1e6).getBytes(UTF_8);
  }

  /** The body is complete before it is sent, so that a failure is always a status. */
  private static HttpHandler handler(Route route) {
    return exchange -> {
      var body = new ByteArrayOutputStream();
      try {
        route.write(new String(exchange.getRequestBody().readAllBytes(), UTF_8), body);
      } catch (Exception error) {
        send(exchange, 500, error.toString().getBytes(UTF_8));
        return;
      }
      send(exchange, 200, body.toByteArray());
    };
  }

  private static void send(HttpExchange exchange, int status, byte[] body) throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  public static void main(String[] arguments) throws Exception {
    var peer = new Peer(arguments);
    long started = System.nanoTime();
    OntopRepository repository = peer.startUp();
    byte[] firstStartUp = millisecondsSince(started);

    System.setProperty("sun.net.httpserver.nodelay", "true");
    var server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), THREADS);
    server.setExecutor(Executors.newFixedThreadPool(THREADS));
    server.createContext("/sparql", handler((query, body) -> {
      try (var connection = repository.getConnection()) {
        var writer = new SPARQLResultsJSONWriter(body);
        writer.getWriterConfig().set(BasicWriterSettings.PRETTY_PRINT, false);
        connection.prepareTupleQuery(query).evaluate(writer);
      }
    }));
    server.createContext("/sql", handler((query, body) -> {
      try (var connection = repository.getConnection()) {
        body.write(sql(connection, query).getBytes(UTF_8));
      }
    }));
    server.createContext("/time/translation", handler((query, body) -> {
      try (var connection = repository.getConnection()) {
        long start = System.nanoTime();
        sql(connection, query);
        body.write(millisecondsSince(start));
      }
    }));
    server.createContext("/time/first-start-up", handler((query, body) -> body.write(firstStartUp)));
    server.createContext("/time/start-up", handler((query, body) -> {
      long start = System.nanoTime();
      try (var again = peer.startUp()) {
        body.write(millisecondsSince(start));
      }
    }));
    server.start();
    System.err.println("http://127.0.0.1:" + server.getAddress().getPort() + "/sparql");
  }
}
