package flydiag;

import flydiag.highlighting.Pipeline;
import flydiag.lsp.LanguageServer;
import flydiag.lsp.MessageStream;
import flydiag.lsp.SinglePass;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.concurrent.Executors;

/** {@code PIPELINE} serves LSP on stdio; {@code PIPELINE --once} highlights the text on stdin. */
public final class Main {
    /** The compiler recurses several frames deep for each level of the tree. */
    private static final long PASS_STACK_BYTES = 32L << 20;

    private Main() {
    }

    public static void main(String[] arguments) {
        var output = new FileOutputStream(FileDescriptor.out);
        System.setOut(System.err);
        var passes = Executors.newSingleThreadExecutor(task -> new Thread(null, task, "highlighting", PASS_STACK_BYTES));
        try {
            var pipeline = Pipeline.named(arguments[0]);
            System.exit(arguments.length > 1 && arguments[1].equals("--once")
                ? passes.submit(() -> SinglePass.run(pipeline, System.in, output)).get()
                : new LanguageServer(arguments[0], pipeline, new MessageStream(System.in, output), passes).run());
        } catch (Throwable failure) {
            // Without this the pass thread would keep the process alive.
            System.err.println(failure);
            System.exit(1);
        }
    }
}
