package flydiag.rewriting;

/** How closely a method is counted. The JVM limits a method to 64 KB, so a large one has room for less counting. */
enum Precision {
    /** Each block counts for its method. */
    EXACT,

    /**
     * Each block counts as the class library's do, in half the bytes. The total is right, but after a call the work
     * may go to the name of the method that was called.
     */
    COMPACT,

    /** Only the calls of the method are counted, and the harness reports that. */
    ONLY_CALLS;

    /** @param tooLarge Is thrown if there is no lower precision. */
    Precision lowered(RuntimeException tooLarge) {
        if (this == ONLY_CALLS) {
            throw tooLarge;
        }
        return this == EXACT ? COMPACT : ONLY_CALLS;
    }
}
