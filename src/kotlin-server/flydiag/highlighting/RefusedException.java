package flydiag.highlighting;

/** Thrown when a text exceeds a limit, or the project cannot be read. The message is written for the user. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RefusedException(String message) {
        super(message);
    }
}
