package flydiag.counting;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Records the work done so far whenever the subject writes a marker that it has not written before. */
final class FirstDiagnostic {
    private static final Pattern MARKER = Pattern.compile("flydiag[a-z]{8}");
    private static final Set<String> WRITTEN = new HashSet<>();

    /** The total work at the moment when the latest new marker was written, or null if none has been written. */
    static volatile Long work;

    static void lookIn(byte[] bytes, int offset, int length) {
        Agent.uncounted(() -> {
            var text = new String(bytes, offset, length, ISO_8859_1);
            synchronized (WRITTEN) {
                if (WRITTEN.addAll(MARKER.matcher(text).results().map(found -> found.group()).toList())) {
                    work = Arrays.stream(Tally.sum()).sum();
                }
            }
            return null;
        });
    }
}
