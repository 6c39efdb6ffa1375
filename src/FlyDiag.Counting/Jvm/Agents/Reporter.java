package flydiag.counting;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchService;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * The thread that answers the harness's requests for counts, through files in a folder. AgentFolder.cs describes those
 * files.
 */
public final class Reporter extends Thread {
    private record Method(String name, String type, String file, int line, boolean onlyCalls) {
    }

    private static final List<Method> METHODS = new ArrayList<>(List.of(new Method("nobody", "", null, 0, false)));

    private final Path folder;
    private WatchService watcher;
    private int answered;

    Reporter(Path folder) {
        super("flydiag-counts");
        this.folder = folder;
        setDaemon(true);
    }

    /**
     * Registers a method, and returns the number under which it is counted. The file may be null, and the line 0.
     *
     * @param type The name of the method's class, with slashes.
     */
    public static int register(String type, String name, String file, int line, boolean onlyCalls) {
        var path = file == null ? null : type.substring(0, type.lastIndexOf('/') + 1).concat(file);
        synchronized (METHODS) {
            METHODS.add(new Method(type.replace('/', '.').concat(".").concat(name), type, path, line, onlyCalls));
            return METHODS.size() - 1;
        }
    }

    @Override
    public void start() {
        try {
            watcher = folder.getFileSystem().newWatchService();
            folder.register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
            answered = lastRequest();
            write(false);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> write(true)));
            super.start();
        } catch (IOException failure) {
            fail(failure.toString());
        }
    }

    @Override
    public void run() {
        try {
            while (true) {
                var key = watcher.take();
                key.pollEvents();
                key.reset();
                var request = lastRequest();
                if (request > answered) {
                    answered = request;
                    write(false);
                }
            }
        } catch (IOException | InterruptedException | RuntimeException failure) {
            fail(failure.toString());
        }
    }

    void fail(String reason) {
        try {
            Files.writeString(fileOf("fault"), reason);
        } catch (IOException gone) {
            // The launch is over, and its folder has been removed.
        }
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace('\n', ' ').replace('\r', ' ') + '"';
    }

    private int lastRequest() throws IOException {
        try (var files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString().split("\\."))
                .filter(parts -> parts.length == 2 && parts[1].equals("request"))
                .mapToInt(parts -> Integer.parseInt(parts[0]))
                .max()
                .orElse(0);
        }
    }

    private Path fileOf(String kind) {
        return folder.resolve(ProcessHandle.current().pid() + ".0." + kind);
    }

    private void write(boolean isFinal) {
        synchronized (folder) {
            var header = "{\"answered\":%s,\"final\":%s,\"allocated\":%s,\"workAtFirstDiagnostic\":%s}\n"
                .formatted(answered, isFinal, Allocations.total(getId()), FirstDiagnostic.work);
            try {
                Files.writeString(fileOf("partial"), header + rows());
                Files.move(fileOf("partial"), fileOf("counts"), StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException failure) {
                fail(failure.toString());
            }
        }
    }

    private static String rows() {
        var work = Tally.sum();
        Method[] methods;
        synchronized (METHODS) {
            methods = METHODS.toArray(new Method[0]);
        }
        var rows = new StringJoiner(",", "[", "]");
        for (var id = 0; id < work.length; id++) {
            if (work[id] > 0) {
                var method = methods[id];
                rows.add("{\"name\":" + quoted(method.name())
                    + ",\"module\":" + quoted(method.type() + ".class")
                    + (method.file() == null ? "" : ",\"file\":" + quoted(method.file()))
                    + (method.line() == 0 ? "" : ",\"line\":" + method.line())
                    + (method.onlyCalls() ? ",\"onlyCalls\":true" : "")
                    + ",\"work\":" + work[id] + "}");
            }
        }
        return rows.toString();
    }
}
