package flydiag.highlighting;

public enum Phase { PARSE, ANALYSIS, WALK, HELD_BACK, PUBLISHING }
