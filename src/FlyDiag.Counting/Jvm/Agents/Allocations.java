package flydiag.counting;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;

/** The bytes that the subject's threads have allocated, less what this agent allocated on them. */
public final class Allocations {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final Map<Long, Long> BY_THREAD = new HashMap<>();

    private static long agentBytes;
    private static long endedThreads;

    static long ofThisThread() {
        return THREADS.getCurrentThreadAllocatedBytes();
    }

    static synchronized void addOwn(long bytes) {
        agentBytes += bytes;
    }

    /**
     * Returns the bytes allocated so far, or null if a thread has ended since the last call, because the JVM forgets
     * the bytes of such a thread.
     *
     * @param reporterId The id of the agent's reporting thread, whose bytes are left out.
     */
    static Long total(long reporterId) {
        var ids = THREADS.getAllThreadIds();
        for (var id : ids) {
            BY_THREAD.merge(id, id == reporterId ? 0 : THREADS.getThreadAllocatedBytes(id), Math::max);
        }
        var endedBefore = endedThreads;
        endedThreads = THREADS.getTotalStartedThreadCount() - THREADS.getThreadCount();
        return endedThreads == endedBefore
            ? BY_THREAD.values().stream().mapToLong(bytes -> bytes).sum() - agentBytes
            : null;
    }
}
