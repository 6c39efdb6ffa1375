package flydiag.highlighting;

import com.sun.management.ThreadMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * Records how a pass spent its time and memory. It must be used on the pass's own thread. While a phase runs inside
 * another, the clock of the outer phase is stopped.
 */
public final class PassMeter {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final long[] nanoseconds = new long[Phase.values().length];
    private final long allocatedBefore = THREADS.getCurrentThreadAllocatedBytes();
    private final long collectionsBefore = sumOverCollectors(GarbageCollectorMXBean::getCollectionCount);
    private final long pausedBefore = sumOverCollectors(GarbageCollectorMXBean::getCollectionTime);
    private Phase current;
    private long phaseStarted;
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

    /** Returns the time of each phase in milliseconds, by the phase's name. */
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
            "gc_count", sumOverCollectors(GarbageCollectorMXBean::getCollectionCount) - collectionsBefore,
            "gc_pause_ms", sumOverCollectors(GarbageCollectorMXBean::getCollectionTime) - pausedBefore);
    }

    private Phase switchTo(Phase next) {
        var now = System.nanoTime();
        var previous = current;
        if (previous != null) {
            nanoseconds[previous.ordinal()] += now - phaseStarted;
        }
        current = next;
        phaseStarted = now;
        return previous;
    }

    private static long sumOverCollectors(ToLongFunction<GarbageCollectorMXBean> reading) {
        return ManagementFactory.getGarbageCollectorMXBeans().stream().mapToLong(reading).sum();
    }
}
