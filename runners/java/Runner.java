// Serves a Java filter to filterduel. Copy this file, and rewrite MyFilter.
//
//   filterduel audit --filter 'process(command: ["java", "-cp", "guava.jar", "Runner.java"])'

import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnels;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The process protocol, with no dependency but the filter's own. */
public final class Runner {
  /** Guava's Bloom filter, which stands in for yours. */
  record MyFilter(BloomFilter<byte[]> filter) {
    /**
     * Name only what you have, of insert, remove, grow, save, union, intersect, copy, clear and
     * count. Add refuse if the docs say that an insert within the capacity may be refused, and a
     * field "rate" if the filter takes no rate and promises one of its own.
     */
    static final String HELLO =
        """
        {"name":"Guava BloomFilter","can":["insert","save","union","copy","count"]}""";

    static MyFilter create(long capacity, double rate, byte[] seed) {
      return new MyFilter(BloomFilter.create(Funnels.byteArrayFunnel(), capacity, rate));
    }

    /** Returns false if the item was refused. */
    boolean insert(byte[] item) {
      filter.put(item);
      return true;
    }

    boolean contains(byte[] item) {
      return filter.mightContain(item);
    }

    boolean remove(byte[] item) {
      throw new UnsupportedOperationException("remove");
    }

    /** Changes this filter, as intersect does. Both were made with the same arguments. */
    void union(MyFilter other) {
      filter.putAll(other.filter);
    }

    void intersect(MyFilter other) {
      throw new UnsupportedOperationException("intersect");
    }

    MyFilter copy() {
      return new MyFilter(filter.copy());
    }

    void clear() {
      throw new UnsupportedOperationException("clear");
    }

    /** Exact, or an estimate. */
    double count() {
      return filter.approximateElementCount();
    }

    byte[] save() throws IOException {
      var state = new ByteArrayOutputStream();
      filter.writeTo(state);
      return state.toByteArray();
    }

    static MyFilter load(byte[] state) throws IOException {
      var input = new ByteArrayInputStream(state);
      return new MyFilter(BloomFilter.readFrom(input, Funnels.byteArrayFunnel()));
    }
  }

  // The rest needs no change.

  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"");
  private static final Map<String, MyFilter> FILTERS = new HashMap<>();

  private Runner() {}

  /** Answers requests until the input ends. */
  public static void main(String[] arguments) throws IOException {
    // Whatever the library prints must not be taken for a reply.
    PrintStream replies = System.out;
    System.setOut(System.err);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request; (request = requests.readLine()) != null; replies.flush()) {
      try {
        replies.println(answer(request));
      } catch (IOException | RuntimeException | AssertionError | StackOverflowError error) {
        error.printStackTrace();
        replies.println("{\"error\":\"" + error.toString().replaceAll("[^ -~]|[\"\\\\]", " ") + "\"}");
      }
    }
  }

  private static String answer(String request) throws IOException {
    String op = field(request, "op");
    if (op.equals("hello")) {
      return MyFilter.HELLO;
    }
    String id = field(request, "id");
    MyFilter filter = FILTERS.get(id);
    return switch (op) {
      case "build" -> build(id, request);
      case "query" -> answers(request, filter::contains);
      case "insert" -> answers(request, filter::insert);
      case "remove" -> answers(request, filter::remove);
      case "save" -> "{\"state\":\"" + Base64.getEncoder().encodeToString(filter.save()) + "\"}";
      case "count" -> {
        // JSON has no infinity and no NaN, which some estimates give.
        double count = filter.count();
        yield "{\"count\":" + (Double.isFinite(count) ? count : Double.MAX_VALUE) + "}";
      }
      default -> {
        change(op, id, request);
        yield "{}";
      }
    };
  }

  private static void change(String op, String id, String request) throws IOException {
    switch (op) {
      case "load" -> FILTERS.put(id, MyFilter.load(Base64.getDecoder().decode(field(request, "state"))));
      case "union" -> FILTERS.get(id).union(FILTERS.get(field(request, "other")));
      case "intersect" -> FILTERS.get(id).intersect(FILTERS.get(field(request, "other")));
      case "copy" -> FILTERS.put(id, FILTERS.get(field(request, "from")).copy());
      case "clear" -> FILTERS.get(id).clear();
      case "drop" -> FILTERS.remove(id);
      default -> throw new IllegalArgumentException("unknown op " + op);
    }
  }

  private static String build(String id, String request) {
    long capacity = Long.parseLong(field(request, "n"));
    double rate = Double.parseDouble(field(request, "fpr"));
    MyFilter filter = MyFilter.create(capacity, rate, HEX.parseHex(field(request, "seed")));
    FILTERS.put(id, filter);
    List<byte[]> items = items(request);
    IntStream refused = IntStream.range(0, items.size()).filter(i -> !filter.insert(items.get(i)));
    return "{\"refused\":" + refused.boxed().toList() + "}";
  }

  private static String answers(String request, Predicate<byte[]> operation) {
    return "{\"answers\":" + items(request).stream().map(operation::test).toList() + "}";
  }

  private static List<byte[]> items(String request) {
    Matcher quoted = QUOTED.matcher(request).region(request.indexOf('['), request.indexOf(']'));
    return quoted.results().map(item -> HEX.parseHex(item.group(1))).toList();
  }

  /** Requests are flat, and no value here needs an escape, so a pattern can read them. */
  private static String field(String request, String name) {
    Matcher value = Pattern.compile("\"" + name + "\"\\s*:\\s*\"?([^\",}]*)").matcher(request);
    if (!value.find()) {
      throw new IllegalArgumentException("the request has no " + name);
    }
    return value.group(1);
  }
}
