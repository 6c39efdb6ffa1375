import java.io.PrintStream;
import java.nio.file.Path;
import jdk.jfr.consumer.RecordingFile;

/**
 * Prints the samples of a Flight Recorder file, one on each line. A line has the time in milliseconds, the operating
 * system's id of the thread, and then the frames from the innermost outwards, all separated by tabs. A frame is its
 * class, its method and its running line, separated by spaces.
 */
public class PrintStacks {
    public static void main(String[] arguments) throws Exception {
        var out = new PrintStream(System.out, false, "UTF-8");
        try (var recording = new RecordingFile(Path.of(arguments[0]))) {
            while (recording.hasMoreEvents()) {
                var event = recording.readEvent();
                if (!event.getEventType().getName().equals("jdk.ExecutionSample") || event.getStackTrace() == null) {
                    continue;
                }
                var line = new StringBuilder().append(event.getStartTime().toEpochMilli());
                var thread = event.getThread("sampledThread");
                line.append('\t').append(thread == null ? 0 : thread.getOSThreadId());
                for (var frame : event.getStackTrace().getFrames()) {
                    var method = frame.getMethod();
                    if (!method.isHidden()) {
                        line.append('\t').append(method.getType().getName()).append(' ').append(method.getName());
                        line.append(' ').append(frame.getLineNumber());
                    }
                }
                out.println(line);
            }
        }
        out.flush();
    }
}
