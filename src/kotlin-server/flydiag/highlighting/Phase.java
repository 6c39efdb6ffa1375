package flydiag.highlighting;

/** The parts of a pass that are timed separately. */
public enum Phase { PARSE, ANALYSIS, WALK, HELD_BACK, PUBLISHING }
