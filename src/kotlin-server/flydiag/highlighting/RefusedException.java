package flydiag.highlighting;

/** The text is past a limit. The message is for the user. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RefusedException(String message) {
        super(message);
    }
}
