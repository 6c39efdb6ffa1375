package flydiag.highlighting;

import com.sun.management.ThreadMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** Where the time of a pass went, on the pass's own thread. A phase within another stops the outer one's clock. */
public final class PassMeter {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final long[] nanoseconds = new long[Phase.values().length];
    private final long allocatedBefore = THREADS.getCurrentThreadAllocatedBytes();
    private final long collectionsBefore = collectors(GarbageCollectorMXBean::getCollectionCount);
    private final long pausedBefore = collectors(GarbageCollectorMXBean::getCollectionTime);
    private Phase current;
    private long since;
    private long climbs;
    private long parentHops;
    private long cacheLookups;

    public void run(Phase phase, Runnable work) {
        get(phase, () -> {
            work.run();
            return null;
        });
    }

    <T> T get(Phase phase, Supplier<T> work) {
        var outer = switchTo(phase);
        try {
            return work.get();
        } finally {
            switchTo(outer);
        }
    }

    void countClimb(int hops) {
        climbs++;
        parentHops += hops;
    }

    void countCacheLookup() {
        cacheLookups++;
    }

    /** In milliseconds. */
    public Map<String, Double> phases() {
        var phases = new LinkedHashMap<String, Double>();
        for (var phase : Phase.values()) {
            phases.put(phase.name().toLowerCase(Locale.ROOT), nanoseconds[phase.ordinal()] / 1e6);
        }
        return phases;
    }

    public Map<String, Long> counters() {
        return Map.of(
            "climbs", climbs,
            "parent_hops", parentHops,
            "cache_lookups", cacheLookups,
            "allocated_bytes", THREADS.getCurrentThreadAllocatedBytes() - allocatedBefore,
            "gc_count", collectors(GarbageCollectorMXBean::getCollectionCount) - collectionsBefore,
            "gc_pause_ms", collectors(GarbageCollectorMXBean::getCollectionTime) - pausedBefore);
    }

    private Phase switchTo(Phase next) {
        var now = System.nanoTime();
        var previous = current;
        if (previous != null) {
            nanoseconds[previous.ordinal()] += now - since;
        }
        current = next;
        since = now;
        return previous;
    }

    private static long collectors(ToLongFunction<GarbageCollectorMXBean> reading) {
        return ManagementFactory.getGarbageCollectorMXBeans().stream().mapToLong(reading).sum();
    }
}
