// Serves a Java filter to filterduel. Copy this file, and rewrite MyFilter.
//
//   filterduel audit --filter 'process(command: ["java", "Runner.java"])'
//
// Put "-cp", "yours.jar" before the file's name, so that it can use your library.

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;

/** The process protocol, with no dependency but the filter's own. */
public final class Runner {
  /** A salted Bloom filter, which stands in for yours. Leave out the methods that you lack. */
  static final class MyFilter extends Filter {
    // Name in "can" only what is true of your filter:
    //
    //   insert, remove, save, union, intersect, copy, clear, count: it has that method of Filter
    //   grow:      the rate holds beyond the capacity
    //   refuse:    its docs say that an insert within the capacity may be refused
    //   threads:   several threads may insert at once
    //   raw_state: save gives the library's own bytes, and load may be given any
    //   any_size:  create hands any capacity from 0 to 2^35 to the library as it is
    //
    // Add "rate" if it takes no rate and promises its own, "reproducible":false if the seed does
    // not fix its randomness, and "documented", a list of the causes that its docs describe.
    static final String HELLO =
        """
        {"name":"salted Bloom filter in Java",
         "can":["insert","save","union","copy","clear","threads","raw_state","any_size"]}""";

    private final byte[] salt;
    private final int hashes;
    private final long words;
    // Pages of 64 words, each made when it is first written. One array would be filled at once.
    private final long[][] pages;

    private MyFilter(byte[] salt, int hashes, long words) {
      this.salt = salt;
      this.hashes = hashes;
      this.words = words;
      pages = new long[Math.toIntExact(words / 64 + 1)][];
    }

    /** A filter with no insert gets all its items here. A build that fails must throw. */
    static MyFilter create(long capacity, double rate, byte[] seed, List<byte[]> items) {
      if (capacity < 1) {
        throw new IllegalArgumentException("the capacity must be at least 1");
      }
      double hashes = -Math.log(rate) / Math.log(2);
      long words = (long) Math.ceil(capacity * hashes / Math.log(2) / 64);
      return new MyFilter(seed, (int) Math.max(1, Math.round(hashes)), words);
    }

    @Override
    long bits() {
      return 64 * words;
    }

    @Override
    boolean contains(byte[] item) throws Exception {
      SplittableRandom positions = positions(item);
      for (int i = 0; i < hashes; i++) {
        long bit = positions.nextLong(bits());
        if ((get(bit / 64) >>> bit & 1) == 0) {
          return false;
        }
      }
      return true;
    }

    /** Returns false only if the item was refused. */
    @Override
    synchronized boolean insert(byte[] item) throws Exception {
      SplittableRandom positions = positions(item);
      for (int i = 0; i < hashes; i++) {
        long bit = positions.nextLong(bits());
        set(bit / 64, 1L << bit);
      }
      return true;
    }

    @Override
    void union(MyFilter other) {
      for (long word = 0; word < words; word++) {
        set(word, other.get(word));
      }
    }

    @Override
    MyFilter copy() throws IOException {
      return load(save());
    }

    @Override
    void clear() {
      Arrays.fill(pages, null);
    }

    @Override
    byte[] save() {
      var state = ByteBuffer.allocate(Math.toIntExact(25 + 8 * words));
      state.put(salt).put((byte) hashes).putLong(words);
      for (long word = 0; word < words; word++) {
        state.putLong(get(word));
      }
      return state.array();
    }

    static MyFilter load(byte[] bytes) throws IOException {
      byte[] salt = new byte[16];
      ByteBuffer state = ByteBuffer.wrap(bytes).get(salt);
      int hashes = Byte.toUnsignedInt(state.get());
      long words = state.getLong();
      if (hashes == 0 || words == 0 || 8.0 * words != state.remaining()) {
        throw new IOException("the header does not fit the table");
      }
      var loaded = new MyFilter(salt, hashes, words);
      for (long word = 0; word < words; word++) {
        loaded.set(word, state.getLong());
      }
      return loaded;
    }

    private long get(long word) {
      long[] page = pages[(int) (word / 64)];
      return page == null ? 0 : page[(int) (word % 64)];
    }

    private void set(long word, long mask) {
      int page = (int) (word / 64);
      if (pages[page] == null) {
        pages[page] = new long[64];
      }
      pages[page][(int) (word % 64)] |= mask;
    }

    private SplittableRandom positions(byte[] item) throws Exception {
      MessageDigest hash = MessageDigest.getInstance("SHA-256");
      hash.update(salt);
      return new SplittableRandom(ByteBuffer.wrap(hash.digest(item)).getLong());
    }
  }

  // The rest needs no change.

  /** All that MyFilter may have, beside HELLO and create. */
  abstract static class Filter {
    abstract boolean contains(byte[] item) throws Exception;

    /** The table's size, or 0 if it is not known. */
    long bits() {
      return 0;
    }

    boolean insert(byte[] item) throws Exception {
      throw new UnsupportedOperationException("insert");
    }

    boolean remove(byte[] item) throws Exception {
      throw new UnsupportedOperationException("remove");
    }

    /** Changes this filter, as intersect does. Both were made with the same arguments. */
    void union(MyFilter other) throws Exception {
      throw new UnsupportedOperationException("union");
    }

    void intersect(MyFilter other) throws Exception {
      throw new UnsupportedOperationException("intersect");
    }

    MyFilter copy() throws Exception {
      throw new UnsupportedOperationException("copy");
    }

    void clear() throws Exception {
      throw new UnsupportedOperationException("clear");
    }

    /** Exact, or an estimate. */
    double count() throws Exception {
      throw new UnsupportedOperationException("count");
    }

    byte[] save() throws Exception {
      throw new UnsupportedOperationException("save");
    }

    static MyFilter load(byte[] state) throws Exception {
      throw new UnsupportedOperationException("load");
    }
  }

  private interface Operation {
    boolean on(byte[] item) throws Exception;
  }

  private static final HexFormat HEX = HexFormat.of();
  private static final boolean INSERTS = MyFilter.HELLO.contains("\"insert\"");
  private static final boolean IS_RAW = MyFilter.HELLO.contains("\"raw_state\"");
  private static final long MOST_GARBAGE = 128 << 20;
  private static final Map<String, MyFilter> FILTERS = new HashMap<>();

  private Runner() {}

  /** Answers requests until the input ends. */
  public static void main(String[] arguments) throws IOException {
    // Whatever the library prints must not be taken for a reply.
    PrintStream replies = System.out;
    System.setOut(System.err);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    long least = 0;
    for (String request; (request = requests.readLine()) != null; ) {
      replies.println(reply(request));
      replies.flush();
      // Left alone, a JVM may let its garbage grow past the audit's cap on memory.
      least = Math.min(least, heapInUse());
      if (heapInUse() > least + MOST_GARBAGE) {
        System.gc();
        least = heapInUse();
      }
    }
  }

  private static long heapInUse() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static String reply(String request) {
    String op = field(request, "op");
    try {
      return answer(op, request);
    } catch (Throwable thrown) {
      boolean isWrapped = thrown instanceof ExecutionException && thrown.getCause() != null;
      Throwable error = isWrapped ? thrown.getCause() : thrown;
      error.printStackTrace();
      String text = (isPanic(error, op) ? "panic: " : "") + error;
      return "{\"error\":\"" + text.replaceAll("[^ -~]|[\"\\\\]", " ") + "\"}";
    }
  }

  /** Whether the library tripped, and did not mean to throw this. */
  private static boolean isPanic(Throwable error, String op) {
    boolean isSlip =
        error instanceof ArrayIndexOutOfBoundsException
            || error instanceof ArithmeticException && "/ by zero".equals(error.getMessage());
    return error instanceof VirtualMachineError
        || error instanceof NullPointerException
        || error instanceof NegativeArraySizeException
        // To read past the end of a state is a usual way to refuse it.
        || isSlip && !op.equals("load");
  }

  private static String answer(String op, String request) throws Exception {
    if (op.equals("hello")) {
      return MyFilter.HELLO.replace('\n', ' ');
    }
    String id = field(request, "id");
    Filter filter = FILTERS.get(id);
    return switch (op) {
      case "build" -> build(id, request);
      case "query" -> answers(each(items(request), filter::contains));
      case "insert" -> {
        String threads = field(request, "threads");
        yield answers(
            threads.isEmpty()
                ? each(items(request), filter::insert)
                : share(items(request), filter::insert, Integer.parseInt(threads)));
      }
      case "remove" -> answers(each(items(request), filter::remove));
      case "save" -> {
        byte[] state = filter.save();
        String text = IS_RAW ? HEX.formatHex(state) : Base64.getEncoder().encodeToString(state);
        yield "{\"state\":\"" + text + "\"}";
      }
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

  private static void change(String op, String id, String request) throws Exception {
    switch (op) {
      case "load" -> {
        String text = field(request, "state");
        keep(id, MyFilter.load(IS_RAW ? HEX.parseHex(text) : Base64.getDecoder().decode(text)));
      }
      case "union" -> FILTERS.get(id).union(FILTERS.get(field(request, "other")));
      case "intersect" -> FILTERS.get(id).intersect(FILTERS.get(field(request, "other")));
      case "copy" -> keep(id, FILTERS.get(field(request, "from")).copy());
      case "clear" -> FILTERS.get(id).clear();
      case "drop" -> FILTERS.remove(id);
      default -> throw new IllegalArgumentException("unknown op " + op);
    }
  }

  private static MyFilter keep(String id, MyFilter filter) {
    if (filter == null) {
      throw new IllegalStateException("the library gave no filter");
    }
    FILTERS.put(id, filter);
    return filter;
  }

  private static String build(String id, String request) throws Exception {
    long capacity = Long.parseLong(field(request, "n"));
    double rate = Double.parseDouble(field(request, "fpr"));
    byte[] seed = HEX.parseHex(field(request, "seed"));
    List<byte[]> items = items(request);
    Filter filter = keep(id, MyFilter.create(capacity, rate, seed, INSERTS ? List.of() : items));
    var refused = new ArrayList<Integer>();
    for (int i = 0; INSERTS && i < items.size(); i++) {
      if (!filter.insert(items.get(i))) {
        refused.add(i);
      }
    }
    long bits = filter.bits();
    return "{\"refused\":" + refused + (bits > 0 ? ",\"bits\":" + bits : "") + "}";
  }

  private static String answers(List<Boolean> answers) {
    return "{\"answers\":" + answers + "}";
  }

  private static List<Boolean> each(List<byte[]> items, Operation operation) throws Exception {
    var answers = new ArrayList<Boolean>(items.size());
    for (byte[] item : items) {
      answers.add(operation.on(item));
    }
    return answers;
  }

  /** Inserts from threads that start together. */
  private static List<Boolean> share(List<byte[]> items, Operation insert, int threads)
      throws Exception {
    var awaited = new AtomicInteger(threads);
    var tasks = new ArrayList<FutureTask<List<Boolean>>>();
    var running = new ArrayList<Thread>();
    for (int i = 0; i < threads; i++) {
      var part = items.subList(items.size() * i / threads, items.size() * (i + 1) / threads);
      tasks.add(
          new FutureTask<>(
              () -> {
                for (awaited.decrementAndGet(); awaited.get() > 0; ) {
                  Thread.yield();
                }
                return each(part, insert);
              }));
      running.add(new Thread(tasks.get(i)));
      running.get(i).start();
    }
    for (Thread thread : running) {
      thread.join();
    }
    var answers = new ArrayList<Boolean>();
    for (var task : tasks) {
      answers.addAll(task.get());
    }
    return answers;
  }

  private static List<byte[]> items(String request) {
    var items = new ArrayList<byte[]>();
    for (int at = request.indexOf('[') + 1; request.charAt(at) != ']'; ) {
      int start = request.indexOf('"', at) + 1;
      at = request.indexOf('"', start) + 1;
      items.add(HEX.parseHex(request.substring(start, at - 1)));
    }
    return items;
  }

  /** Requests are flat, and no value needs an escape. A field that is absent is empty. */
  private static String field(String request, String name) {
    int found = request.indexOf("\"" + name + "\":");
    if (found < 0) {
      return "";
    }
    int start = found + name.length() + 3;
    int comma = request.indexOf(',', start);
    return request.substring(start, comma < 0 ? request.indexOf('}') : comma).replace("\"", "");
  }
}
