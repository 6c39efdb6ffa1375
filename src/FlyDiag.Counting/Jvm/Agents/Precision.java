package flydiag.rewriting;

/**
 * The precision of a method's count. The JVM limits a method to 64 KB, so a large method has less room for counting
 * instructions.
 */
enum Precision {
    /** The work of each block is charged to the block's own method. */
    EXACT,

    /**
     * Each block is counted in the same way as the class library's blocks, which takes half the bytes. The total is
     * right, but after a call the work may be charged to the method that was called.
     */
    COMPACT,

    /** Only the calls of the method are counted, and the harness reports that. */
    ONLY_CALLS;

    /**
     * Returns the next lower precision.
     *
     * @param tooLarge The exception to throw if there is no lower precision.
     */
    Precision lowered(RuntimeException tooLarge) {
        if (this == ONLY_CALLS) {
            throw tooLarge;
        }
        return this == EXACT ? COMPACT : ONLY_CALLS;
    }
}
