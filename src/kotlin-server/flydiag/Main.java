package flydiag;

import flydiag.highlighting.FrontEnd;
import flydiag.highlighting.Pipeline;
import flydiag.highlighting.RefusedException;
import flydiag.lsp.LanguageServer;
import flydiag.lsp.MessageStream;
import flydiag.lsp.SinglePass;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;

/**
 * Serves LSP on stdio or, with {@code --once}, highlights the text on stdin. {@link Options} describes the command
 * line.
 */
public final class Main {
    /** Passes need a large stack, because the compiler uses several frames for each level of the syntax tree. */
    private static final long PASS_STACK_BYTES = 32L << 20;

    private Main() {
    }

    public static void main(String[] arguments) {
        var output = new FileOutputStream(FileDescriptor.out);
        System.setOut(System.err);
        var passes = Executors.newSingleThreadExecutor(task -> new Thread(null, task, "highlighting", PASS_STACK_BYTES));
        try {
            var options = Options.parse(arguments);
            var pipeline = Pipeline.named(options.pipeline());

            // The project is loaded before the first message is read, so that no pass includes that time.
            var frontEnd = passes.submit(() -> new FrontEnd(options.project())).get();
            System.exit(options.once()
                ? passes.submit(() -> SinglePass.run(frontEnd, pipeline, System.in, output)).get()
                : new LanguageServer(options.pipeline(), frontEnd, pipeline, new MessageStream(System.in, output), passes).run());
        } catch (Throwable failure) {
            var cause = failure instanceof ExecutionException ? failure.getCause() : failure;
            System.err.println(cause instanceof RefusedException ? cause.getMessage() : cause);

            // Without an explicit exit, the thread that runs the passes would keep the process alive.
            System.exit(1);
        }
    }
}
