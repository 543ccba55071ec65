import com.google.common.hash.Funnel;
import com.google.common.hash.Funnels;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import org.apache.spark.util.sketch.BloomFilter;

/** Saves filters of Guava and Spark in a folder, and prints a line of JSON on each. */
public final class JavaFiles {
  private JavaFiles() {}

  /** Items and rate. In the small and strict ones, double hashing is most of the real rate. */
  private static final double[][] SIZES = {{20_000, 0.01}, {100, 1e-4}, {30, 1e-7}, {2_500_000, 0.02}};

  public static void main(String[] arguments) throws Exception {
    for (double[] size : SIZES) {
      int items = (int) size[0];
      for (Object strategy : Class.forName("com.google.common.hash.BloomFilterStrategies").getEnumConstants()) {
        var filter = guava(items, size[1], strategy);
        new SplittableRandom(1).longs(items).forEach(filter::put);
        save(arguments[0], "guava-" + strategy + "-" + items, filter::writeTo, filter::mightContain);
      }
      for (var version : BloomFilter.Version.values()) {
        var filter = BloomFilter.create(version, items, BloomFilter.optimalNumOfBits(items, size[1]), 7);
        new SplittableRandom(1).longs(items).forEach(filter::putLong);
        save(arguments[0], "spark-" + version + "-" + items, filter::writeTo, filter::mightContainLong);
      }
    }
  }

  /** Guava still loads its first strategy, but has no public way to make one. */
  @SuppressWarnings("unchecked")
  private static com.google.common.hash.BloomFilter<Long> guava(long items, double rate, Object strategy)
      throws Exception {
    Class<?> kind = Class.forName("com.google.common.hash.BloomFilter$Strategy");
    Method create =
        com.google.common.hash.BloomFilter.class.getDeclaredMethod(
            "create", Funnel.class, long.class, double.class, kind);
    create.setAccessible(true);
    // On short keys, the two halves that the first strategy takes of one hash are not independent.
    Funnel<Long> thrice = (key, sink) -> sink.putLong(key).putLong(key).putLong(key);
    var funnel = strategy.toString().endsWith("32") ? thrice : Funnels.longFunnel();
    return (com.google.common.hash.BloomFilter<Long>) create.invoke(null, funnel, items, rate, strategy);
  }

  private interface Writer {
    void writeTo(OutputStream stream) throws Exception;
  }

  private static void save(String folder, String name, Writer writer, LongPredicate contains) throws Exception {
    try (var stream = new BufferedOutputStream(new FileOutputStream(folder + "/" + name))) {
      writer.writeTo(stream);
    }
    var random = new SplittableRandom(2);
    long hits = 0;
    long probes = 0;
    for (; hits < 4000 && probes < 20_000_000; probes++) {
      hits += contains.test(random.nextLong()) ? 1 : 0;
    }
    System.out.printf("{\"file\": \"%s\", \"hits\": %d, \"probes\": %d}%n", name, hits, probes);
  }
}
