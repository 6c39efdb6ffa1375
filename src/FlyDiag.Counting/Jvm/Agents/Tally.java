package flydiag.counting;

/**
 * The instructions that one thread has run, by method. Rewritten code calls the static methods, so they must not call
 * the class library, which is rewritten too.
 */
public final class Tally {
    /**
     * The number that stands for no method. It receives the class library's work for this agent and for the JVM's own
     * threads, which is left out of the sum.
     */
    static final int NOBODY = 0;

    private static Tally[] byThread = new Tally[256];
    private static long[] ofEndedThreads = new long[1];

    /**
     * The tally that was used last, which saves the look-up while a single thread does the work. Any thread may write
     * this field, so each reader checks that the tally is its own.
     */
    private static Tally latest = register((int) Thread.currentThread().getId());

    private final Thread thread = Thread.currentThread();
    private long[] work = new long[1];

    /** The method that last called the class library. The library's work is charged to this method. */
    int caller = NOBODY;

    public static void ran(int method, int instructions) {
        var tally = latest;
        if (tally.thread != Thread.currentThread() || method >= tally.work.length) {
            tally = withRoomFor(method);
        }
        tally.work[method] += instructions;
    }

    public static void callsLibrary(int method) {
        var tally = latest;
        if (tally.thread != Thread.currentThread() || method >= tally.work.length) {
            tally = withRoomFor(method);
        }
        tally.caller = method;
    }

    public static void libraryRan(int instructions) {
        var tally = latest;
        if (tally.thread != Thread.currentThread()) {
            tally = withRoomFor(NOBODY);
        }
        tally.work[tally.caller] += instructions;
    }

    public static void writes(byte[] bytes, int offset, int length) {
        if (current().caller != NOBODY) {
            FirstDiagnostic.lookIn(bytes, offset, length);
        }
    }

    static Tally current() {
        var id = (int) Thread.currentThread().getId();
        var all = byThread;
        return id < all.length && all[id] != null ? all[id] : register(id);
    }

    /** Returns the work of all threads together, indexed by the number of the method. */
    static synchronized long[] sum() {
        var sum = new long[1];
        for (var id = 0; id < byThread.length; id++) {
            if (byThread[id] != null && byThread[id].thread.getState() == Thread.State.TERMINATED) {
                ofEndedThreads = add(ofEndedThreads, byThread[id].work);
                byThread[id] = null;
            } else if (byThread[id] != null) {
                sum = add(sum, byThread[id].work);
            }
        }
        sum = add(sum, ofEndedThreads);
        sum[NOBODY] = 0;
        return sum;
    }

    private static Tally withRoomFor(int method) {
        var tally = current();
        if (method >= tally.work.length) {
            Allocations.addOwn(Long.BYTES * 2L * method);
            tally.work = resized(tally.work, 2 * method);
        }
        return latest = tally;
    }

    private static synchronized Tally register(int id) {
        if (id >= byThread.length) {
            var larger = new Tally[2 * id];
            System.arraycopy(byThread, 0, larger, 0, byThread.length);
            byThread = larger;
        }
        if (byThread[id] == null) {
            byThread[id] = new Tally();
        }
        return byThread[id];
    }

    private static long[] add(long[] sum, long[] more) {
        sum = more.length > sum.length ? resized(sum, more.length) : sum;
        for (var method = 0; method < more.length; method++) {
            sum[method] += more[method];
        }
        return sum;
    }

    private static long[] resized(long[] counts, int length) {
        var larger = new long[length];
        System.arraycopy(counts, 0, larger, 0, counts.length);
        return larger;
    }
}
